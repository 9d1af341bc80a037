#include <algorithm>

#include "codec/jpegdna/picture_encoder.hpp"
#include "codec/jpegdna/pool_decoder.hpp"
#include "codec/jpegdna/quantiser.hpp"
#include "codec/jpegdna/strands/strand_prior.hpp"
#include "codec/jpegdna/transcoder/jpeg_parts.hpp"
#include "codec/jpegdna/transcoder/jpeg_source.hpp"
#include "core/images/image_file.hpp"

namespace jdna::jpegdna {
namespace {

constexpr double kLargestBaselineStep = 255;
/// The least alpha at which every step, the smallest being 10, has reached that limit.
constexpr int kSaturatedAlphaThousandths = 25'500;

int alpha_of_jpeg(ByteView file, std::string_view name) {
  std::vector<QuantiserSteps> tables = read_jpeg_frame(file, name).steps();
  // A step that was cut off at baseline JPEG's limit no longer tells the scale of its table.
  for (QuantiserSteps& table : tables) std::ranges::replace(table, kLargestBaselineStep, 0.0);
  return nearest_alpha(tables).value_or(kSaturatedAlphaThousandths);
}

Encoded reencode(const Source& source, const CodecSettings& settings) {
  const StoredFile jpeg = jpeg_of(source, settings, [&](ByteView file) {
    const Image image = decode_image(file, source.name);
    return PictureEncoder(image, source.name, settings)
        .count_strands(alpha_of_jpeg(file, source.name));
  });
  const Image image = decode_image(jpeg.bytes, source.name);
  Encoded encoded =
      PictureEncoder(image, source.name, settings).encode(alpha_of_jpeg(jpeg.bytes, source.name));
  if (jpeg.quality) encoded.quality = jpeg.quality;
  encoded.note = jpeg.note;
  return encoded;
}

}  // namespace
}  // namespace jdna::jpegdna

namespace jdna {

Codec jpegdna_reencode_codec() {
  return {.name = "jpegdna-reencode",
          .check = jpegdna::check_jpeg_codec_settings,
          .encode = jpegdna::reencode,
          .decode = jpegdna::decode_pool,
          .make_prior = jpegdna::make_frame_prior};
}

}  // namespace jdna
