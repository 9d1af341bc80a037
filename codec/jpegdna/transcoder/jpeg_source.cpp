#include "codec/jpegdna/transcoder/jpeg_source.hpp"

#include <fmt/core.h>

#include "codec/jpegdna/pool_encoder.hpp"
#include "core/images/image_file.hpp"

namespace jdna::jpegdna {

void check_jpeg_codec_settings(const CodecSettings& settings) {
  check_source_quality(settings.codec);
  check_pool_settings(settings);
}

StoredFile jpeg_of(const Source& source, const CodecSettings& settings,
                   const std::function<std::size_t(ByteView)>& count_strands) {
  const CodecOptions& options = settings.codec;
  if (image_format(source.file) == ImageFormat::kJpeg) {
    StoredFile file{.bytes = source.file};
    if (options.rate_nt_per_pixel || options.quality) {
      file.note = fmt::format("the input is a JPEG already, so the {} does not apply",
                              options.quality ? "quality" : "target rate");
    }
    return file;
  }
  static_cast<void>(picture_of(source, options.name));  // For its message, which names this codec.
  return stored_file_for(source, SourceFormat::kJpeg, options, [&](ByteView file) {
    return static_cast<double>(count_strands(file)) * settings.strand.length_nt;
  });
}

}  // namespace jdna::jpegdna
