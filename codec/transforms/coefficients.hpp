#pragma once
#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "core/large_buffer.hpp"

namespace jdna {

inline constexpr std::size_t kBlockSide = 8;
inline constexpr std::size_t kBlockArea = kBlockSide * kBlockSide;

/// The quantised DCT of 8x8 samples, row by row (not in zigzag order), as libjpeg keeps it.
using CoefficientBlock = std::array<std::int16_t, kBlockArea>;

/// What one unit of each coefficient is worth. The steps need not be whole numbers.
using QuantiserSteps = std::array<double, kBlockArea>;

/// The size of one colour component, in samples. Blocks at its edges may be partly outside it.
struct PlaneShape {
  std::size_t width = 0;
  std::size_t height = 0;

  [[nodiscard]] std::size_t columns() const { return (width + kBlockSide - 1) / kBlockSide; }
  [[nodiscard]] std::size_t rows() const { return (height + kBlockSide - 1) / kBlockSide; }
  [[nodiscard]] std::size_t blocks() const { return columns() * rows(); }
  [[nodiscard]] std::size_t whole_blocks() const {
    return (width / kBlockSide) * (height / kBlockSide);
  }
  /// How many blocks of that row, from the left, lie wholly inside the plane.
  [[nodiscard]] std::size_t whole_blocks_in(std::size_t row) const {
    return row < height / kBlockSide ? width / kBlockSide : 0;
  }
  bool operator==(const PlaneShape&) const = default;
};

struct CoefficientPlane {
  CoefficientPlane() = default;
  explicit CoefficientPlane(PlaneShape size) : shape(size) {
    reserve_large(blocks, size.blocks());
    blocks.resize(size.blocks());
  }

  [[nodiscard]] std::span<CoefficientBlock> row(std::size_t index) {
    return std::span(blocks).subspan(index * shape.columns(), shape.columns());
  }
  [[nodiscard]] std::span<const CoefficientBlock> row(std::size_t index) const {
    return std::span(blocks).subspan(index * shape.columns(), shape.columns());
  }
  bool operator==(const CoefficientPlane&) const = default;

  PlaneShape shape;
  std::vector<CoefficientBlock> blocks;  ///< In raster order.
};

}  // namespace jdna
