#pragma once
#include <array>
#include <cstdint>

// Full-range YCbCr in the 14-bit fixed point of OpenCV, which the Benchmark Codec uses.

namespace jdna {

/// Where a row of Y, of Cb and of Cr starts.
using YCbCrRows = std::array<std::uint8_t*, 3>;

/// `rgb` holds three samples a pixel.
void rgb_row_to_ycbcr(const std::uint8_t* rgb, std::size_t pixels, const YCbCrRows& rows);

void ycbcr_row_to_rgb(const YCbCrRows& rows, std::size_t pixels, std::uint8_t* rgb);

}  // namespace jdna
