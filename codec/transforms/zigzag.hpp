#pragma once
#include <array>
#include <cstdint>
#include <span>

#include "codec/transforms/coefficients.hpp"

namespace jdna {

/// For each position of JPEG's zigzag scan, the index in a block: 0, 1, 8, 16, 9, 2, ...
inline constexpr std::array<std::uint8_t, kBlockArea> kZigzagScan = [] {
  std::array<std::uint8_t, kBlockArea> scan{};
  std::size_t position = 0;
  for (int diagonal = 0; diagonal < 15; ++diagonal) {
    for (int step = 0; step <= diagonal; ++step) {
      const int row = diagonal % 2 == 1 ? step : diagonal - step;
      const int column = diagonal - row;
      if (row < 8 && column < 8) scan[position++] = static_cast<std::uint8_t>(8 * row + column);
    }
  }
  return scan;
}();

/// For each block, a mask whose bit i tells that position i of the scan is not zero.
void zigzag_masks(std::span<const CoefficientBlock> blocks, std::span<std::uint64_t> masks);

}  // namespace jdna
