#include "codec/helix/pool/word_layout.hpp"

#include "core/random.hpp"

namespace jdna::helix {
namespace {

constexpr std::size_t kShortIdBits = 7;
constexpr std::size_t kLongIdBits = 14;
/// In the short field: the rest of the id follows.
constexpr int kLongIdMark = 127;

std::uint64_t id_field(int id) {
  return static_cast<std::uint64_t>(
      id < kLongIdMark ? id : kLongIdMark | (id - kLongIdMark) << kShortIdBits);
}

}  // namespace

int id_in(const StrandCode& code, const Head& head) {
  const auto id = static_cast<int>(get_bits(head, code.seal_bits(), kShortIdBits));
  if (id < kLongIdMark) return id;
  return id + static_cast<int>(get_bits(head, code.seal_bits() + kShortIdBits, kLongIdBits));
}

WordLayout::WordLayout(const StrandCode& code, const PoolShape& shape)
    : shape_(shape),
      opening_(id_field(shape.id) << code.seal_bits()),
      label_at_(code.seal_bits() + kShortIdBits + (shape.id < kLongIdMark ? 0 : kLongIdBits)),
      note_at_(label_at_ + shape.label_bits),
      row_at_(note_at_ + shape.note_bits),
      row_bits_(row_at_ + kMinRowBits <= code.word_bits() ? code.word_bits() - row_at_ : 0) {
  if (shape.strands == 0) return;
  const std::uint64_t once = (shape.strands - 1) | (shape.data_strands - 1) << shape.label_bits;
  for (std::size_t at = 0; at < 128; at += 2 * shape.label_bits) {
    const std::size_t count = std::min(2 * shape.label_bits, 128 - at);
    set_bits(description_, at, count, once & low_ones(count));
  }
}

void WordLayout::compose(std::uint64_t label, std::uint64_t note_error, LimbView row,
                         Word& word) const {
  std::fill_n(word.begin(), limbs_for(row_at_ + row_bits_) + 1, 0);
  word[0] = opening_ | label << label_at_;
  set_bits(word, note_at_, shape_.note_bits, note_for(label) ^ note_error);
  copy_bits(row, 0, word, row_at_, row_bits_);
}

NoteKey WordLayout::note_key(std::uint64_t label) const {
  const std::uint64_t hash = mix64(label | shape_.label_bits << 32 | shape_.note_bits << 40);
  return {.first = (hash >> 32) * 2 * shape_.label_bits >> 32,
          .mask = mix64(hash) & low_ones(shape_.note_bits)};
}

std::uint64_t WordLayout::note_for(std::uint64_t label) const {
  const NoteKey key = note_key(label);
  return get_bits(description_, key.first, shape_.note_bits) ^ key.mask;
}

std::optional<WordLayout::Place> WordLayout::place_of(const Head& head) const {
  if ((head[0] & low_ones(label_at_)) != opening_) return std::nullopt;
  const std::uint64_t label = label_in(head);
  const bool lies = note_in(head) != note_for(label);
  if (lies && !shape_.notes_may_lie()) return std::nullopt;
  return Place{static_cast<std::uint32_t>(label) % static_cast<std::uint32_t>(shape_.strands),
               lies};
}

}  // namespace jdna::helix
