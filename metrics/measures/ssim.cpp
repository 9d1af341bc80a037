#include "metrics/measures/ssim.hpp"

#include "metrics/kernels/each_sample.hpp"

namespace jdna::quality {

Window ssim_window() { return {.taps = gaussian_taps(11, 1.5)}; }

void contrast_structure(const TileMoments<float>& moments) {
  constexpr auto kConstant = static_cast<float>(kSsimContrastConstant);
  each_sample(moments.tile.count(), [m = moments](int i) {
    m.scratch[i] =
        (2 * m.covariance[i] + kConstant) / (m.variance_x[i] + m.variance_y[i] + kConstant);
  });
}

double mean_ssim(const LocalMoments<double>& reference, const Plane& distorted) {
  const auto pool = [](const TileMoments<double>& m) {
    Fraction sum;
    for (int i = 0; i < m.tile.count(); ++i) {
      const double x = m.mean_x[i];
      const double y = m.mean_y[i];
      const double luminance =
          (2 * x * y + kSsimLuminanceConstant) / (x * x + y * y + kSsimLuminanceConstant);
      const double structure = (2 * m.covariance[i] + kSsimContrastConstant) /
                               (m.variance_x[i] + m.variance_y[i] + kSsimContrastConstant);
      sum += {luminance * structure, 1};
    }
    return sum;
  };
  return reference.pooled(distorted, pool).value();
}

}  // namespace jdna::quality
