#include <avif/avif.h>

#include <cmath>
#include <memory>
#include <new>
#include <optional>
#include <string>

#include "codec/sources/picture_encoders.hpp"
#include "core/error.hpp"

namespace jdna {
namespace {

void expect_avif_ok(avifResult result) {
  if (result == AVIF_RESULT_OK) return;
  throw DataError(std::string("libavif cannot code the picture: ") + avifResultToString(result));
}

/// Fills the planes of `picture`. Gray needs no matrix, and libavif converts only from colour.
void fill_avif_planes(avifImage& picture, const Image& image) {
  if (image.channels == 3) {
    avifRGBImage rgb;
    avifRGBImageSetDefaults(&rgb, &picture);
    rgb.depth = 8;
    rgb.format = AVIF_RGB_FORMAT_RGB;
    rgb.pixels = const_cast<std::uint8_t*>(image.samples.data());
    rgb.rowBytes = 3 * picture.width;
    expect_avif_ok(avifImageRGBToYUV(&picture, &rgb));
    return;
  }
  expect_avif_ok(avifImageAllocatePlanes(&picture, AVIF_PLANES_YUV));
  const std::uint8_t* sample = image.samples.data();
  for (std::size_t y = 0; y < picture.height; ++y) {
    auto* row = reinterpret_cast<std::uint16_t*>(picture.yuvPlanes[0] + y * picture.yuvRowBytes[0]);
    for (std::size_t x = 0; x < picture.width; ++x) {
      row[x] = static_cast<std::uint16_t>((*sample++ * 1023 + 127) / 255);
    }
  }
}

Bytes write_avif(const Image& image, double quality, std::optional<int> matrix) {
  const std::unique_ptr<avifImage, decltype(&avifImageDestroy)> picture(
      avifImageCreate(static_cast<std::uint32_t>(image.width),
                      static_cast<std::uint32_t>(image.height), 10,
                      image.channels == 1 ? AVIF_PIXEL_FORMAT_YUV400 : AVIF_PIXEL_FORMAT_YUV444),
      avifImageDestroy);
  const std::unique_ptr<avifEncoder, decltype(&avifEncoderDestroy)> encoder(avifEncoderCreate(),
                                                                            avifEncoderDestroy);
  if (!picture || !encoder) throw std::bad_alloc();
  picture->yuvRange = AVIF_RANGE_FULL;
  picture->colorPrimaries = AVIF_COLOR_PRIMARIES_BT709;
  picture->transferCharacteristics = AVIF_TRANSFER_CHARACTERISTICS_SRGB;
  picture->matrixCoefficients = AVIF_MATRIX_COEFFICIENTS_BT601;
  fill_avif_planes(*picture, image);

  encoder->codecChoice = AVIF_CODEC_CHOICE_AOM;
  encoder->speed = 6;
  encoder->maxThreads = 1;  // libaom writes other bytes on several threads than on one.
  encoder->minQuantizer = AVIF_QUANTIZER_BEST_QUALITY;
  encoder->maxQuantizer = AVIF_QUANTIZER_WORST_QUALITY;
  const long quantiser = std::lround((100 - quality) / 100 * AVIF_QUANTIZER_WORST_QUALITY);
  avifEncoderSetCodecSpecificOption(encoder.get(), "end-usage", "q");
  avifEncoderSetCodecSpecificOption(encoder.get(), "cq-level", std::to_string(quantiser).c_str());
  avifEncoderSetCodecSpecificOption(encoder.get(), "tune", "ssim");
  if (matrix) {
    avifEncoderSetCodecSpecificOption(encoder.get(), "enable-qm", "1");
    for (const char* bound : {"qm-min", "qm-max"}) {
      avifEncoderSetCodecSpecificOption(encoder.get(), bound, std::to_string(*matrix).c_str());
    }
  }

  avifRWData output = AVIF_DATA_EMPTY;
  const std::unique_ptr<avifRWData, decltype(&avifRWDataFree)> release(&output, avifRWDataFree);
  expect_avif_ok(avifEncoderWrite(encoder.get(), picture.get(), &output));
  return {output.data, output.data + output.size};
}

}  // namespace

Bytes make_avif(const Image& image, double quality) {
  return write_avif(image, quality, std::nullopt);
}

Bytes make_trimmed_avif(const Image& image, double quality, int matrix) {
  return write_avif(image, quality, matrix);
}

}  // namespace jdna
