#include "core/images/orientation.hpp"

#include <algorithm>

namespace jdna {

int exif_orientation(ByteView tiff) {
  constexpr std::size_t kOrientationTag = 0x0112;
  constexpr std::size_t kEntryBytes = 12;
  const bool big_endian = as_text(tiff).starts_with("MM");
  if (!big_endian && !as_text(tiff).starts_with("II")) return 1;
  const auto number = [&](std::size_t at, std::size_t bytes) {
    std::size_t value = 0;
    for (std::size_t index = 0; index < bytes && at + bytes <= tiff.size(); ++index)
      value = value << 8 | tiff[at + (big_endian ? index : bytes - 1 - index)];
    return value;
  };
  const std::size_t directory = number(4, 4);
  for (std::size_t index = 0; index < number(directory, 2); ++index) {
    const std::size_t entry = directory + 2 + index * kEntryBytes;
    const std::size_t value = number(entry + 8, 2);
    if (number(entry, 2) == kOrientationTag && value >= 1 && value <= 8)
      return static_cast<int>(value);
  }
  return 1;
}

Image turned_upright(Image stored, int orientation) {
  if (orientation == 1) return stored;
  const bool transposed = orientation >= 5;
  const bool from_right = orientation == 2 || orientation == 3 || orientation >= 7;
  const bool from_bottom =
      orientation == 3 || orientation == 4 || orientation == 6 || orientation == 7;
  Image shown{.width = transposed ? stored.height : stored.width,
              .height = transposed ? stored.width : stored.height,
              .channels = stored.channels,
              .samples = Bytes(stored.samples.size())};
  auto target = shown.samples.begin();
  for (int y = 0; y < shown.height; ++y) {
    for (int x = 0; x < shown.width; ++x) {
      std::ptrdiff_t column = transposed ? y : x;
      std::ptrdiff_t row = transposed ? x : y;
      if (from_right) column = stored.width - 1 - column;
      if (from_bottom) row = stored.height - 1 - row;
      const auto pixel = stored.samples.begin() + (row * stored.width + column) * stored.channels;
      target = std::copy_n(pixel, stored.channels, target);
    }
  }
  return shown;
}

}  // namespace jdna
