#include <algorithm>
#include <array>

#include "core/error.hpp"
#include "core/images/jpeg_library.hpp"
#include "core/images/orientation.hpp"
#include "core/images/stored_picture.hpp"

namespace jdna::images {
namespace {

int jpeg_orientation(const jpeg_decompress_struct& state) {
  constexpr std::string_view kExifSignature("Exif\0\0", 6);
  for (jpeg_saved_marker_ptr marker = state.marker_list; marker != nullptr; marker = marker->next) {
    const ByteView data(marker->data, marker->data_length);
    if (as_text(data).starts_with(kExifSignature))
      return exif_orientation(data.subspan(kExifSignature.size()));
  }
  return 1;
}

// Inks are stored inverted, as Adobe's programs write them and as djpeg reads them.
void append_inks_as_rgb(ByteView inks, Bytes& samples) {
  for (std::size_t at = 0; at < inks.size(); at += 4) {
    for (std::size_t channel = 0; channel < 3; ++channel)
      samples.push_back(to_8_bits(std::uint64_t{inks[at + channel]} * inks[at + 3], 255 * 255));
  }
}

StoredPicture decompress_jpeg(JpegInput& jpeg, const PictureFile& file) {
  jpeg_save_markers(jpeg.get(), JPEG_APP0 + 1, 0xffff);
  jpeg.read_header();
  StoredPicture picture{.image = sized_image(file, jpeg->image_width, jpeg->image_height,
                                             jpeg->num_components == 1 ? 1 : 3),
                        .orientation = jpeg_orientation(*jpeg.get()),
                        .was_cmyk = jpeg->out_color_space == JCS_CMYK};
  Bytes& samples = picture.image.samples;
  if (!picture.was_cmyk)
    jpeg->out_color_space = jpeg->num_components == 1 ? JCS_GRAYSCALE : JCS_RGB;

  jpeg_start_decompress(jpeg.get());

  Bytes row(std::size_t{jpeg->output_width} * static_cast<std::size_t>(jpeg->output_components));
  samples.reserve(sample_count(picture.image));
  try {
    while (jpeg->output_scanline < jpeg->output_height) {
      JSAMPROW target = row.data();
      jpeg_read_scanlines(jpeg.get(), &target, 1);
      if (picture.was_cmyk) {
        append_inks_as_rgb(row, samples);
      } else {
        samples.insert(samples.end(), row.begin(), row.end());
      }
    }
    if (!file.salvage) jpeg_finish_decompress(jpeg.get());
  } catch (const DataError&) {
    if (!file.salvage || samples.empty()) throw;
    samples.resize(sample_count(picture.image), kMissingSample);
  }
  return picture;
}

}  // namespace

StoredPicture read_jpeg(const PictureFile& file) {
  JpegInput jpeg(file.bytes, file.name, file.salvage);
  try {
    return decompress_jpeg(jpeg, file);
  } catch (const DataError&) {
    if (!file.salvage || jpeg->input_scan_number == 0) throw;
  }
  // A broken marker after the first scan is fatal, whereas an early end is not: cut it off.
  const std::string_view read =
      as_text(file.bytes)
          .substr(0, file.bytes.size() - std::min(file.bytes.size(), jpeg->src->bytes_in_buffer));
  const std::array<char, 2> marker = {
      '\xff', static_cast<char>(jpeg->unread_marker == 0 ? 0xda : jpeg->unread_marker)};
  const std::size_t cut =
      std::min(read.rfind(marker.data(), read.size(), marker.size()), read.size());
  JpegInput shortened(file.bytes.first(cut), file.name, true);
  return decompress_jpeg(shortened, file);
}

}  // namespace jdna::images
