#pragma once
#include <cmath>

#include "metrics/kernels/each_sample.hpp"
#include "metrics/picture.hpp"

namespace jdna::quality {

/// What the reference framework reports where there is no error at all.
inline constexpr double kPerfectDecibels = 100;

/// Of a mean squared error of 10-bit samples.
[[nodiscard]] inline double psnr_db(double mean_squared_error) {
  if (mean_squared_error == 0) return kPerfectDecibels;
  return 10 * std::log10(double{kPeak} * kPeak / mean_squared_error);
}

template <class Sample>
[[nodiscard]] double psnr_db(const Grid<Sample>& reference, const Grid<Sample>& distorted) {
  const int width = reference.width();
  const Fraction error = sum_bands(reference.height(), [&](int top, int bottom) {
    Plane line(width, 1);
    Fraction sum;
    for (int row = top; row < bottom; ++row) {
      each_sample(width, [x = reference.row(row), y = distorted.row(row),
                          out = line.row(0)](int i) { out[i] = static_cast<float>(x[i] - y[i]); });
      sum += {dot_product(line.row(0), line.row(0), width), static_cast<double>(width)};
    }
    return sum;
  });
  return psnr_db(error.value());
}

}  // namespace jdna::quality
