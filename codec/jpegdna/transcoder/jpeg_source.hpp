#pragma once
#include <functional>

#include "codec/codec.hpp"
#include "codec/sources/stored_file.hpp"

namespace jdna::jpegdna {

/// Throws ConfigError for settings that the two codecs of JPEG files cannot work with.
void check_jpeg_codec_settings(const CodecSettings& settings);

/// The source itself if it is a JPEG file. Any other picture is made one, at `codec.quality` or as
/// the best whose pool, of `count_strands(file)` strands, is within the target rate.
[[nodiscard]] StoredFile jpeg_of(const Source& source, const CodecSettings& settings,
                                 const std::function<std::size_t(ByteView)>& count_strands);

}  // namespace jdna::jpegdna
