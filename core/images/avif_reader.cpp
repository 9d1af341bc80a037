#include <avif/avif.h>

#include <algorithm>
#include <array>
#include <memory>

#include "core/images/stored_picture.hpp"

namespace jdna::images {
namespace {

// The format turns the picture anticlockwise first, and mirrors it then.
int avif_orientation(const avifImage& image) {
  constexpr std::array<std::array<int, 4>, 3> kByMirrorAndQuarterTurns = {
      {{1, 8, 3, 6}, {4, 5, 2, 7}, {2, 7, 4, 5}}};
#if AVIF_VERSION_MAJOR == 0
  const std::size_t left_to_right = image.imir.mode & 1U;
#else
  const std::size_t left_to_right = image.imir.axis & 1U;
#endif
  const bool mirrored = (image.transformFlags & AVIF_TRANSFORM_IMIR) != 0;
  const bool turned = (image.transformFlags & AVIF_TRANSFORM_IROT) != 0;
  return kByMirrorAndQuarterTurns[mirrored ? 1 + left_to_right : 0]
                                 [turned ? image.irot.angle & 3U : 0];
}

}  // namespace

StoredPicture read_avif(const PictureFile& file) {
  const std::unique_ptr<avifDecoder, decltype(&avifDecoderDestroy)> decoder(avifDecoderCreate(),
                                                                            avifDecoderDestroy);
  if (!decoder) throw std::bad_alloc();
  const auto require = [&](avifResult result) {
    if (result != AVIF_RESULT_OK) {
      throw_damaged(
          file.name, "AVIF",
          decoder->diag.error[0] != '\0' ? decoder->diag.error : avifResultToString(result));
    }
  };
  decoder->strictFlags = AVIF_STRICT_DISABLED;  // Common encoders leave out boxes that it asks for.
  require(avifDecoderSetIOMemory(decoder.get(), file.bytes.data(), file.bytes.size()));
  require(avifDecoderParse(decoder.get()));
  check_stored_size(file, decoder->image->width, decoder->image->height);
  require(avifDecoderNextImage(decoder.get()));

  const avifImage& decoded = *decoder->image;
  StoredPicture picture{.image = sized_image(file, decoded.width, decoded.height, 3),
                        .orientation = avif_orientation(decoded),
                        .depth_bits = static_cast<int>(decoded.depth),
                        .had_alpha = decoder->alphaPresent != AVIF_FALSE,
                        .was_animated = decoder->imageCount > 1};
  Image& image = picture.image;
  image.channels = decoded.yuvFormat == AVIF_PIXEL_FORMAT_YUV400 ? 1 : 3;

  // Asked for RGB alone, libavif would multiply the colours by alpha.
  Bytes rgba(4 * image.pixels());
  avifRGBImage rgb;
  avifRGBImageSetDefaults(&rgb, &decoded);
  rgb.depth = 8;
  rgb.format = AVIF_RGB_FORMAT_RGBA;
  rgb.pixels = rgba.data();
  rgb.rowBytes = 4 * decoded.width;
  require(avifImageYUVToRGB(&decoded, &rgb));
  image.samples.resize(sample_count(image));
  auto target = image.samples.begin();
  for (auto pixel = rgba.begin(); pixel != rgba.end(); pixel += 4)
    target = std::copy_n(pixel, image.channels, target);
  return picture;
}

}  // namespace jdna::images
