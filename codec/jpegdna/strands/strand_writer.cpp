#include "codec/jpegdna/strands/strand_writer.hpp"

#include "codec/coders/codebook.hpp"
#include "core/parallel.hpp"
#include "core/random.hpp"

namespace jdna::jpegdna {
namespace {

constexpr std::size_t kStrandsPerTask = 1024;

/// As in the reference, each nucleotide differs from the one before it, and the last is not A.
void pad_body(std::string& body, std::size_t body_nt, Random random) {
  while (body.size() < body_nt) {
    const char base = kBases[random.below(kBases.size())];
    if (base != body.back() && (base != 'A' || body.size() + 1 < body_nt)) body += base;
  }
}

}  // namespace

Layout layout_for(std::size_t insert_nt, std::size_t longest_content_nt) {
  Layout layout{insert_nt};
  while (layout.strands_for(Kind::kData, longest_content_nt) >=
         codebook_size(Codebook::kReference, static_cast<int>(layout.data_offset_nt))) {
    ++layout.data_offset_nt;
  }
  return layout;
}

Pool write_strands(const ByKind<std::string>& contents, const Layout& layout,
                   const CodecSettings& settings) {
  const int id = settings.codec.id.value_or(0);
  const Random padding =
      Random({.value = settings.seed}, "jpegdna padding").for_item(static_cast<std::uint64_t>(id));
  Pool pool;
  for (const Kind kind : kKinds) {
    const std::string_view content = contents[kind];
    const std::size_t piece_nt = layout.piece_nt(kind);
    const auto offset_nt = static_cast<int>(layout.offset_nt(kind));
    const std::size_t first = pool.size();
    pool.resize(first + layout.strands_for(kind, content.size()));
    parallel_ranges(pool.size() - first, kStrandsPerTask, [&](std::size_t begin, std::size_t end) {
      std::string body;
      for (std::size_t offset = begin; offset < end; ++offset) {
        body = tag_of(kind);
        if (offset_nt > 0) body += codebook_word(Codebook::kReference, offset_nt, offset);
        body += content.substr(offset * piece_nt, piece_nt);
        pad_body(body, layout.body_nt(), padding.for_item(static_cast<std::uint64_t>(kind)));
        pool[first + offset] = frame_body(body, id, settings.strand.primers);
      }
    });
  }
  return pool;
}

}  // namespace jdna::jpegdna
