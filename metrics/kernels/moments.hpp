#pragma once
#include <functional>
#include <vector>

#include "metrics/kernels/filter.hpp"
#include "metrics/kernels/plane.hpp"

namespace jdna::quality {

/// A rectangle of a filter's output.
struct Tile {
  int left = 0;
  int top = 0;
  int width = 0;
  int height = 0;

  [[nodiscard]] int count() const { return width * height; }
};

/// The local moments of a reference x and a distorted picture y on one tile, each row by row.
/// Rounding can leave a variance just below 0.
template <class Real>
struct TileMoments {
  Tile tile;
  const Real* mean_x = nullptr;
  const Real* mean_y = nullptr;
  const Real* variance_x = nullptr;
  const Real* variance_y = nullptr;
  const Real* covariance = nullptr;
  float* scratch = nullptr;  ///< Room for two numbers a sample.
};

/// Means, variances and covariance under a sliding window: the heart of the SSIM and VIF families.
/// The work goes tile by tile, which keeps it in the cache, and the reference's is done once.
template <class Real>
class LocalMoments {
 public:
  /// The moments are those of (sample - centre) * gain; centring saves precision. `reference` must
  /// outlive the object.
  LocalMoments(const Plane& reference, Window window, Real centre = 0, Real gain = 1);

  /// The sum of `pool` over all tiles, in an order that does not depend on the threads.
  [[nodiscard]] Fraction pooled(
      const Plane& distorted, const std::function<Fraction(const TileMoments<Real>&)>& pool) const;

 private:
  void load(const Plane& plane, const Tile& tile, Real* out) const;
  void smooth(const Real* loaded, const Tile& tile, float step, Real* out) const;
  [[nodiscard]] int loaded_width(const Tile& tile) const;
  [[nodiscard]] int loaded_count(const Tile& tile) const;
  [[nodiscard]] std::ptrdiff_t offset(const Tile& tile) const;

  const Plane* reference_;
  Window window_;
  std::vector<Real> taps_;
  Real centre_;
  Real gain_;
  std::vector<Tile> tiles_;
  Grid<Real> mean_;      ///< Of the reference, tile after tile.
  Grid<Real> variance_;  ///< Likewise.
};

extern template class LocalMoments<float>;
extern template class LocalMoments<double>;

}  // namespace jdna::quality
