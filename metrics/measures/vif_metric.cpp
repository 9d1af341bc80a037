// Sheikh and Bovik, "Image information and visual quality" (2006), in its pixel-domain form as in
// IQA-pytorch 0.1. The moments need double precision: in single, their rounding reaches 2e-4.
#include <array>
#include <vector>

#include "metrics/kernels/each_sample.hpp"
#include "metrics/kernels/moments.hpp"
#include "metrics/metric.hpp"

namespace jdna {
namespace quality {
namespace {

constexpr std::size_t kVifScales = 4;

/// 17, 9, 5 and 3 taps.
Window vif_window(std::size_t scale) {
  const int taps = (16 >> scale) + 1;
  return {.taps = gaussian_taps(taps, taps / 5.0)};
}

/// The information that reaches the eye from the distorted picture, over that from the reference.
Fraction vif_information(const TileMoments<double>& moments) {
  constexpr double kTiny = 1e-10;
  constexpr float kEyeNoise = 2;
  const int count = moments.tile.count();
  float* const distorted = moments.scratch;
  float* const reference = moments.scratch + count;
  each_sample(count, [=, m = moments](int i) {
    const double variance_x = larger(m.variance_x[i], 0.0);
    const double covariance = m.variance_y[i] < kTiny ? 0 : larger(m.covariance[i], 0.0);
    const double gain = covariance / (variance_x + kTiny);
    const double signal = larger(variance_x - kTiny, 0.0);
    const auto noise = static_cast<float>(larger(m.variance_y[i] - gain * covariance, 0.0));
    distorted[i] = inline_log2_1p(static_cast<float>(gain * gain * signal) / (noise + kEyeNoise));
    reference[i] = inline_log2_1p(static_cast<float>(signal) / kEyeNoise);
  });
  return {sum_of(distorted, count), sum_of(reference, count)};
}

class Vif {
 public:
  explicit Vif(const Picture& reference) {
    const Plane* plane = &reference.y;
    for (std::size_t scale = 0; scale < kVifScales; ++scale) {
      if (scale > 0) plane = &(halves_[scale - 1] = filter_and_halve(*plane, vif_window(scale)));
      scales_.emplace_back(*plane, vif_window(scale), 512.0, kToEightBits);
    }
  }

  [[nodiscard]] double score(const Picture& distorted) const {
    Fraction information;
    Plane half;
    const Plane* plane = &distorted.y;
    for (std::size_t scale = 0; scale < kVifScales; ++scale) {
      if (scale > 0) plane = &(half = filter_and_halve(*plane, vif_window(scale)));
      information += scales_[scale].pooled(*plane, vif_information);
    }
    if (information.denominator == 0) throw UndefinedMetric("the reference is constant");
    return information.value();
  }

 private:
  std::array<Plane, kVifScales - 1> halves_;
  std::vector<LocalMoments<double>> scales_;
};

}  // namespace
}  // namespace quality

Metric vif_metric() {
  return {
      .info = {.name = "vif", .label = "VIF"}, .min_side = 41, .prepare = prepare_as<quality::Vif>};
}

}  // namespace jdna
