#include "core/images/stored_picture.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/error.hpp"
#include "core/images/image_file.hpp"

namespace jdna::images {

void check_stored_size(const PictureFile& file, std::uint64_t width, std::uint64_t height) {
  constexpr std::uint64_t kAlwaysCrediblePixels = 1 << 23;
  constexpr std::uint64_t kMostCrediblePixelsPerByte = 1024;
  check_image_size(width, height, file.name);
  if (file.salvage &&
      width * height > std::max<std::uint64_t>(kAlwaysCrediblePixels,
                                               kMostCrediblePixelsPerByte * file.bytes.size()))
    throw_damaged(file.name, "picture", "its size is not credible");
}

Image sized_image(const PictureFile& file, std::uint64_t width, std::uint64_t height,
                  int channels) {
  check_stored_size(file, width, height);
  return {
      .width = static_cast<int>(width), .height = static_cast<int>(height), .channels = channels};
}

void throw_damaged(std::string_view name, std::string_view format, std::string_view detail) {
  throw DataError(fmt::format("{}: the {} file is damaged or cut off ({}); copy or save it again",
                              name, format, detail));
}

}  // namespace jdna::images
