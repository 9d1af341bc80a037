#pragma once
#include <array>

#include "codec/transforms/coefficients.hpp"

namespace jdna::jpegdna {

/// The samples along a block's four sides, without its DC, in units of one sample level.
/// Neighbours in a picture have like edges, which tells where a block belongs and what is missing.
struct BlockEdges {
  static constexpr std::size_t kFrequencies = 3;

  BlockEdges() = default;
  BlockEdges(const CoefficientBlock& block, const QuantiserSteps& steps);

  /// The mean of the first row, then its lowest frequencies; likewise of the last.
  std::array<float, kFrequencies> top{};
  std::array<float, kFrequencies> bottom{};
  float left = 0;  ///< The mean of the first column.
  float right = 0;
};

/// The sample levels that one unit of a coefficient is worth in `BlockEdges`.
[[nodiscard]] inline float levels_per_unit(const QuantiserSteps& steps, std::size_t index = 0) {
  return static_cast<float>(steps[index] / kBlockSide);
}

}  // namespace jdna::jpegdna
