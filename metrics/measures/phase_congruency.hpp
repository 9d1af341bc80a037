#pragma once
#include <array>

#include "metrics/kernels/fourier.hpp"
#include "metrics/kernels/plane.hpp"

namespace jdna::quality {

/// Kovesi's phase congruency ("Image features from phase congruency", 1999) with the log-Gabor
/// filters and the noise threshold of FSIM, for planes of one size of at least 2x2.
class PhaseCongruency {
 public:
  PhaseCongruency(int width, int height);

  /// From 0 where there is no feature to 1 at a clean edge or line.
  [[nodiscard]] Plane of(const Plane& luma) const;

  static constexpr std::size_t kScales = 4;
  static constexpr std::size_t kOrientations = 4;

 private:
  /// The real and the imaginary part, as strips of columns.
  [[nodiscard]] std::array<Plane, 2> spectrum_of(const Plane& luma) const;

  PlaneTransform from_rows_;
  PlaneTransform from_columns_;
  // The filter of one scale and orientation is the product of these two, as strips of columns.
  std::array<Plane, kScales> radial_;
  std::array<Plane, kOrientations> angular_;
  /// Turns the median squared response at the finest scale into the noise's power over all scales.
  std::array<double, kOrientations> noise_gain_{};
};

}  // namespace jdna::quality
