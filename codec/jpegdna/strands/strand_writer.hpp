#pragma once
#include <string>

#include "codec/codec_options.hpp"
#include "codec/jpegdna/strands/strand_format.hpp"
#include "core/sequence.hpp"

namespace jdna::jpegdna {

/// The layout with the shortest offset words, 8 nt or more, that can number so much content.
[[nodiscard]] Layout layout_for(std::size_t insert_nt, std::size_t longest_content_nt);

/// Cuts each content into strands. The last of each kind is filled up with seeded padding.
[[nodiscard]] Pool write_strands(const ByKind<std::string>& contents, const Layout& layout,
                                 const CodecSettings& settings);

}  // namespace jdna::jpegdna
