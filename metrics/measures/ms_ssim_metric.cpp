// Wang, Simoncelli and Bovik, "Multiscale structural similarity for image quality assessment"
// (2003), with the conventions of pytorch-msssim 0.2.1.
#include <algorithm>
#include <array>
#include <cmath>
#include <optional>
#include <vector>

#include "metrics/kernels/each_sample.hpp"
#include "metrics/measures/ssim.hpp"
#include "metrics/metric.hpp"

namespace jdna {
namespace quality {
namespace {

/// Means of 2x2 blocks. An odd side first gets a line of zeros in front, which counts.
Plane halved_by_blocks(const Plane& plane) {
  Plane half((plane.width() + 1) / 2, (plane.height() + 1) / 2);
  const int odd_width = plane.width() % 2;
  const int odd_height = plane.height() % 2;
  const std::vector<float> zeros(static_cast<std::size_t>(plane.width()));
  each_band(half.height(), [&](int top, int bottom) {
    for (int y = top; y < bottom; ++y) {
      const float* const upper = y < odd_height ? zeros.data() : plane.row(2 * y - odd_height);
      const float* const lower = plane.row(2 * y + 1 - odd_height);
      if (odd_width != 0) half.row(y)[0] = (upper[0] + lower[0]) / 4;
      each_sample(plane.width() / 2,
                  [a = upper + odd_width, b = lower + odd_width, out = half.row(y) + odd_width](
                      int x) { out[x] = (a[2 * x] + a[2 * x + 1] + b[2 * x] + b[2 * x + 1]) / 4; });
    }
  });
  return half;
}

class MsSsim {
 public:
  explicit MsSsim(const Picture& reference) {
    const Plane* plane = &reference.y;
    for (Plane& half : halves_) {
      fine_.emplace_back(*plane, ssim_window(), 512.0F, static_cast<float>(kToEightBits));
      half = halved_by_blocks(*plane);
      plane = &half;
    }
    coarsest_.emplace(*plane, ssim_window(), 0.0, kToEightBits);
  }

  [[nodiscard]] double score(const Picture& distorted) const {
    const auto pool = [](const TileMoments<float>& moments) {
      contrast_structure(moments);
      const int count = moments.tile.count();
      return Fraction{sum_of(moments.scratch, count), static_cast<double>(count)};
    };
    const auto factor = [](double mean, std::size_t scale) {
      return std::pow(std::max(mean, 0.0), kSsimExponents[scale]);
    };
    double product = 1;
    Plane half;
    for (std::size_t scale = 0; scale < fine_.size(); ++scale) {
      const Plane& plane = scale == 0 ? distorted.y : half;
      product *= factor(fine_[scale].pooled(plane, pool).value(), scale);
      half = halved_by_blocks(plane);
    }
    return product * factor(mean_ssim(*coarsest_, half), fine_.size());
  }

 private:
  std::array<Plane, kSsimScales - 1> halves_;
  std::vector<LocalMoments<float>> fine_;
  std::optional<LocalMoments<double>> coarsest_;
};

}  // namespace
}  // namespace quality

Metric ms_ssim_metric() {
  return {.info = {.name = "ms_ssim", .label = "MS-SSIM", .saturates_at_one = true},
          .min_side = quality::kSsimMinSide,
          .prepare = prepare_as<quality::MsSsim>};
}

}  // namespace jdna
