#include <cstdint>

#include "metrics/kernels/each_sample.hpp"
#include "metrics/measures/vmaf/features.hpp"

namespace jdna::quality {
namespace {

/// libvmaf keeps 8 bits below the point of an 8-bit sample.
constexpr float kFixedPointStep = 1.0F / 256;
constexpr float kTenToEightBits = 0.25F;

/// They add up to 2^16.
std::vector<std::uint32_t> fidelity_taps(std::size_t scale) {
  static const std::array<std::vector<std::uint32_t>, VmafFidelity::kScales> kUpToTheMiddle = {
      {{489, 935, 1640, 2640, 3896, 5274, 6547, 7455, 7784},
       {1244, 3663, 7925, 12590, 14692},
       {3571, 16004, 26386},
       {10904, 43728}}};
  std::vector<std::uint32_t> taps = kUpToTheMiddle[scale];
  taps.insert(taps.end(), kUpToTheMiddle[scale].rbegin() + 1, kUpToTheMiddle[scale].rend());
  return taps;
}

Window fidelity_window(std::size_t scale) {
  Window window{.border = Border::kMirror, .step = kFixedPointStep};
  for (const std::uint32_t tap : fidelity_taps(scale)) window.taps.push_back(tap / 65536.0);
  return window;
}

/// sums[x] = the rounded mean of samples(k)(x) under the taps k.
template <class Samples>
void fixed_point_mean(const std::vector<std::uint32_t>& taps, Samples samples, std::uint32_t* sums,
                      int count) {
  const int radius = static_cast<int>(taps.size() / 2);
  each_sample(count, [=, tap = taps[taps.size() / 2], middle = samples(0)](int x) {
    sums[x] = (1U << 15) + tap * middle(x);
  });
  for (int k = 1; k <= radius; ++k) {
    each_sample(count, [=, tap = taps[static_cast<std::size_t>(radius + k)], before = samples(-k),
                        after = samples(k)](int x) { sums[x] += tap * (before(x) + after(x)); });
  }
  each_sample(count, [=](int x) { sums[x] >>= 16; });
}

/// Filters and halves in libvmaf's own 16-bit integers: a single sample that rounds the other way
/// changes the roundings of all later scales around it. The result stays on the scale of 10 bits.
Plane next_fidelity_scale(const Plane& plane, std::size_t scale) {
  constexpr float kToSixteenBits = 64;
  const std::vector<std::uint32_t> taps = fidelity_taps(scale);
  const int radius = static_cast<int>(taps.size() / 2);
  const int width = plane.width();
  Plane half(width / 2, plane.height() / 2);
  each_band(half.height(), [&](int top, int bottom) {
    Grid<std::uint32_t> lines(width + 2 * radius, 2);
    std::uint32_t* const columns = lines.row(0) + radius;
    for (int y = top; y < bottom; ++y) {
      const auto down = [&](int k) {
        return [row = plane.row(mirrored(2 * y + k, plane.height()))](int x) {
          return static_cast<std::uint32_t>(static_cast<std::int32_t>(row[x] * kToSixteenBits));
        };
      };
      const auto across = [&](int k) { return [from = columns + k](int x) { return from[x]; }; };
      fixed_point_mean(taps, down, columns, width);
      mirror_margins(columns, width, radius);
      fixed_point_mean(taps, across, lines.row(1), width);
      each_sample(half.width(), [in = lines.row(1), out = half.row(y)](int x) {
        out[x] = static_cast<float>(static_cast<std::int32_t>(in[2 * x])) / kToSixteenBits;
      });
    }
  });
  return half;
}

template <class Real>
Fraction fidelity_information(const TileMoments<Real>& moments) {
  constexpr float kEyeNoise = 2;
  constexpr float kGainLimit = 100;
  const int count = moments.tile.count();
  float* const distorted = moments.scratch;
  float* const reference = moments.scratch + count;
  each_sample(count, [=, m = moments](int i) {
    const bool flat = static_cast<float>(m.variance_x[i]) < kEyeNoise;
    const float variance_x = larger(static_cast<float>(m.variance_x[i]), kEyeNoise);
    const float variance_y = larger(static_cast<float>(m.variance_y[i]), 0.0F);
    const float covariance = larger(static_cast<float>(m.covariance[i]), 0.0F);
    const float slope = covariance / variance_x;
    const float noise = larger(variance_y - slope * covariance, 0.0F);
    const float gain = variance_y > 0 ? smaller(slope, kGainLimit) : 0;
    const float passed = inline_log2(1 + gain * gain * variance_x / (noise + kEyeNoise));
    const float offered = inline_log2(1 + variance_x / kEyeNoise);
    distorted[i] = flat ? 1 - variance_y * (4.0F / (255 * 255)) : passed;
    reference[i] = offered;  // 1 where it is flat.
  });
  return {sum_of(distorted, count), sum_of(reference, count)};
}

}  // namespace

// Samples are not centred: the rounding of a mean acts on the variance in proportion to it.
VmafFidelity::VmafFidelity(const Plane& reference)
    : finest_(reference, fidelity_window(0), 0, kTenToEightBits) {
  for (std::size_t scale = 1; scale < kScales; ++scale) {
    halves_[scale - 1] = next_fidelity_scale(scale == 1 ? reference : halves_[scale - 2], scale);
    coarser_.emplace_back(halves_[scale - 1], fidelity_window(scale), 0.0, kTenToEightBits);
  }
}

std::array<double, VmafFidelity::kScales> VmafFidelity::of(const Plane& distorted) const {
  std::array<double, kScales> features{
      finest_.pooled(distorted, fidelity_information<float>).value()};
  Plane half;
  for (std::size_t scale = 1; scale < kScales; ++scale) {
    half = next_fidelity_scale(scale == 1 ? distorted : half, scale);
    features[scale] = coarser_[scale - 1].pooled(half, fidelity_information<double>).value();
  }
  return features;
}

}  // namespace jdna::quality
