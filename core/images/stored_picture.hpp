#pragma once
#include <cstdint>
#include <string_view>

#include "core/image.hpp"

/// What the readers of the picture formats share.
namespace jdna::images {

inline constexpr std::uint8_t kMissingSample = 128;

struct PictureFile {
  ByteView bytes;
  std::string_view name;
  bool salvage = false;  ///< Carry on past damage where the format allows it.
};

/// A picture as its file stores it, and what was left out to fit it into an `Image`.
struct StoredPicture {
  Image image;
  int orientation = 1;  ///< As in EXIF, from 1 to 8.
  int depth_bits = 8;
  bool had_alpha = false;
  bool was_cmyk = false;
  bool was_animated = false;
};

/// Each throws DataError.
[[nodiscard]] StoredPicture read_png(const PictureFile& file);
[[nodiscard]] StoredPicture read_jpeg(const PictureFile& file);
[[nodiscard]] StoredPicture read_jpeg2000(const PictureFile& file);
[[nodiscard]] StoredPicture read_jpeg_xl(const PictureFile& file);
[[nodiscard]] StoredPicture read_avif(const PictureFile& file);
/// `spare`, if given, holds the file's bytes and may be taken over.
[[nodiscard]] StoredPicture read_pnm(const PictureFile& file, Bytes* spare);

/// Refuses sizes past the limits and, in a salvage, sizes that only a damaged header can give.
void check_stored_size(const PictureFile& file, std::uint64_t width, std::uint64_t height);

/// An image of this size, checked, with no samples yet.
[[nodiscard]] Image sized_image(const PictureFile& file, std::uint64_t width, std::uint64_t height,
                                int channels);

[[nodiscard]] inline std::size_t row_bytes(const Image& image) {
  return static_cast<std::size_t>(image.width) * static_cast<std::size_t>(image.channels);
}

[[nodiscard]] inline std::size_t sample_count(const Image& image) {
  return image.pixels() * static_cast<std::size_t>(image.channels);
}

/// The nearest 8-bit value to `sample` out of `max_sample`.
[[nodiscard]] constexpr std::uint8_t to_8_bits(std::uint64_t sample, std::uint64_t max_sample) {
  return static_cast<std::uint8_t>((sample * 255 + max_sample / 2) / max_sample);
}

[[noreturn]] void throw_damaged(std::string_view name, std::string_view format,
                                std::string_view detail);

}  // namespace jdna::images
