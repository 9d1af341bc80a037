#include <algorithm>

#include "codec/sources/picture_encoders.hpp"
#include "core/images/jpeg_library.hpp"

namespace jdna {
namespace {

Bytes write_source_jpeg(const Image& image, double quality, bool full_chroma) {
  JpegOutput jpeg("JPEG");
  jpeg->image_width = static_cast<JDIMENSION>(image.width);
  jpeg->image_height = static_cast<JDIMENSION>(image.height);
  jpeg->input_components = image.channels;
  jpeg->in_color_space = image.channels == 1 ? JCS_GRAYSCALE : JCS_RGB;
  jpeg_set_defaults(jpeg.get());
  if (full_chroma) jpeg->comp_info[0].h_samp_factor = jpeg->comp_info[0].v_samp_factor = 1;
  // libjpeg's own rule for scaling its tables, here for fractions too.
  const double scale_percent = quality < 50 ? 5000 / std::max(quality, 1.0) : 200 - 2 * quality;
  jpeg_set_linear_quality(jpeg.get(), static_cast<int>(scale_percent), /*force_baseline=*/TRUE);
  jpeg->optimize_coding = TRUE;

  jpeg_start_compress(jpeg.get(), TRUE);
  const std::size_t stride = image.samples.size() / jpeg->image_height;
  while (jpeg->next_scanline < jpeg->image_height) {
    auto* row = const_cast<JSAMPLE*>(&image.samples[jpeg->next_scanline * stride]);
    jpeg_write_scanlines(jpeg.get(), &row, 1);
  }
  return jpeg.finish();
}

}  // namespace

Bytes make_jpeg(const Image& image, double quality) {
  return write_source_jpeg(image, quality, false);
}

Bytes make_full_chroma_jpeg(const Image& image, double quality) {
  return write_source_jpeg(image, quality, true);
}

}  // namespace jdna
