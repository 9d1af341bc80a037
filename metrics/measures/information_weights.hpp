#pragma once
#include <array>

#include "metrics/kernels/moments.hpp"
#include "metrics/kernels/plane.hpp"

namespace jdna::quality {

/// IW-SSIM's weights for one band: how much information each place carries, by a Gaussian scale
/// mixture fitted to the reference's 3x3 neighbourhoods and their parents in the coarser band.
class InformationWeights {
 public:
  /// `coarser` is null for the last band. `band` must outlive the object. Throws UndefinedMetric
  /// for a band without any detail.
  InformationWeights(const Plane& band, const Plane* coarser);

  /// Writes the weights of a tile of the SSIM map, row by row.
  void weigh(const Plane& distorted, const Tile& tile, float* out) const;

  static constexpr std::size_t kNeighbours = 10;

 private:
  const Plane* band_;
  bool has_parents_;
  std::array<float, kNeighbours> eigenvalues_{};  ///< Of the neighbourhoods' covariance.
  Plane multipliers_;                             ///< Of that covariance, at each place of the map.
};

}  // namespace jdna::quality
