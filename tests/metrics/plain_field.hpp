#pragma once
#include <complex>
#include <functional>
#include <vector>

#include "metrics/kernels/plane.hpp"

// Slow and plain twins of the kernels, in double precision.
namespace jdna::plain {

struct Field {
  Field() = default;
  Field(int width, int height, const std::function<double(int, int)>& value_at);
  explicit Field(const quality::Plane& plane, double gain = 1);

  [[nodiscard]] double operator()(int x, int y) const { return values[y * width + x]; }
  [[nodiscard]] double mirrored(int x, int y) const;
  /// Interpolated linearly.
  [[nodiscard]] double between(double x, double y) const;
  [[nodiscard]] double mean() const;

  int width = 0;
  int height = 0;
  std::vector<double> values;
};

using Taps = std::vector<double>;

[[nodiscard]] Taps gauss(int count, double sigma);
/// With mirrored borders or only where the window fits. `step` rounds between the passes.
[[nodiscard]] Field filtered(const Field& field, const Taps& taps, bool mirror, double step = 0);
[[nodiscard]] Field even_samples(const Field& field);

struct Moments {
  Moments(const Field& x, const Field& y, const Taps& taps, bool mirror, double step = 0);

  Field mean_x, mean_y, variance_x, variance_y, covariance;
};

/// Straight from the definition, along the rows and then down the columns. `sign` is that of the
/// exponent.
[[nodiscard]] std::vector<std::complex<double>> fourier(std::vector<std::complex<double>> values,
                                                        int width, int sign);

}  // namespace jdna::plain
