#pragma once
#include <span>

#include "codec/codec.hpp"

namespace jdna::jpegdna {

inline constexpr std::string_view kTranscodeCodecName = "jpegdna-transcode";

/// Decodes the picture `codec.id` from the strands of any of the three codecs, or of the reference.
/// Throws only for a file of frequencies that cannot be read.
[[nodiscard]] Decoded decode_pool(std::span<const StrandEstimate> strands,
                                  const CodecSettings& settings);

}  // namespace jdna::jpegdna
