#pragma once
#include "core/image.hpp"

namespace jdna {

/// The orientation, 1 to 8, in EXIF data that starts at its TIFF header; 1 where there is none.
[[nodiscard]] int exif_orientation(ByteView tiff);

/// The picture as a viewer shows it. Orientation 6 turns it a quarter clockwise.
[[nodiscard]] Image turned_upright(Image stored, int orientation);

}  // namespace jdna
