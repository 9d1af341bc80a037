#include "codec/helix/pool/pool_writer.hpp"

#include <atomic>
#include <utility>

#include "codec/helix/outer/envelope.hpp"
#include "core/parallel.hpp"

namespace jdna::helix {

PoolWriter::PoolWriter(const HelixOptions& options, Demands demands, int id)
    : demands_(std::move(demands)),
      id_(id),
      plan_(make_plan(options, demands_)),
      code_(plan_.code),
      reject_chance_(reject_chance(code_, demands_)) {}

Pool PoolWriter::write(ByteView file) const {
  FileToStore to_store{.bytes = file.size(), .id = id_, .reject_chance = reject_chance_};
  while (true) {
    const PoolShape shape = shape_for(plan_, code_, to_store);
    if (std::optional<Pool> pool = write_as(shape, file)) return std::move(*pool);
    to_store.least_label_bits = shape.label_bits + 1;
  }
}

std::optional<Pool> PoolWriter::write_as(const PoolShape& shape, ByteView file) const {
  const WordLayout layout(code_, shape);
  Rows rows(shape.strands, layout.row_bits());
  put_envelope(file, rows);
  add_parity(rows, shape.data_strands);

  const std::string blank = demands_.blank_strand();
  Pool pool(shape.strands);
  std::atomic<bool> stuck = false;
  parallel_ranges(pool.size(), 256, [&](std::size_t begin, std::size_t end) {
    for (std::size_t number = begin; number < end && !stuck; ++number) {
      pool[number] = blank;
      if (!write_row(layout, number, rows[number], pool[number])) stuck = true;
    }
  });
  if (stuck) return std::nullopt;
  return pool;
}

bool PoolWriter::write_row(const WordLayout& layout, std::size_t number, LimbView row,
                           std::string& strand) const {
  const PoolShape& shape = layout.shape();
  char* insert = &strand[demands_.strand.primers.forward.size()];
  Word word;
  for (std::uint64_t note_error = 0; note_error <= shape.notes_may_lie(); ++note_error) {
    for (std::uint64_t label = number; label >> shape.label_bits == 0; label += shape.strands) {
      layout.compose(label, note_error, row, word);
      if (code_.write(word, insert) && complies(strand, demands_.constraints)) return true;
    }
  }
  return false;
}

}  // namespace jdna::helix
