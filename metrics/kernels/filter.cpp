#include "metrics/kernels/filter.hpp"

#include <array>
#include <cmath>

#include "metrics/kernels/each_sample.hpp"
#include "metrics/kernels/rows.hpp"

namespace jdna::quality {

std::vector<double> gaussian_taps(int count, double sigma) {
  std::vector<double> taps;
  double total = 0;
  for (int offset = -(count / 2); offset <= count / 2; ++offset) {
    total += taps.emplace_back(std::exp(-offset * offset / (2 * sigma * sigma)));
  }
  for (double& tap : taps) tap /= total;
  return taps;
}

template <class Real>
void filter_line(std::span<const Real> taps, const Real* in, int stride, Real* out, int count) {
  std::array<const Real*, kMaxTaps> rows;
  for (std::size_t k = 0; k < taps.size(); ++k) rows[k] = in + k * static_cast<std::size_t>(stride);
  symmetric_sum(taps, rows.data(), out, count);
}

template void filter_line(std::span<const float>, const float*, int, float*, int);
template void filter_line(std::span<const double>, const double*, int, double*, int);

void mirror_margins(float* line, int count, int margin) {
  for (int k = 1; k <= margin; ++k) {
    line[-k] = line[k];
    line[count - 1 + k] = line[count - 1 - k];
  }
}

template <class Real>
void round_to_step(Real* values, int count, float step) {
  const Real per_step = 1 / step;
  each_sample(count, [=](int i) { values[i] = std::floor(values[i] * per_step + 0.5F) * step; });
}

template void round_to_step(float*, int, float);
template void round_to_step(double*, int, float);

Plane filter_and_halve(const Plane& plane, const Window& window, OddSide odd_side) {
  const int extra = odd_side == OddSide::kRoundUp ? 1 : 0;
  const int filtered_width = window.output_side(plane.width());
  Plane half((filtered_width + extra) / 2, (window.output_side(plane.height()) + extra) / 2);
  const std::vector<float> taps(window.taps.begin(), window.taps.end());
  const int overhang = window.overhang();
  each_band(half.height(), [&](int top, int bottom) {
    Plane lines(plane.width() + 2 * overhang, 2);
    float* const columns = lines.row(0) + overhang;
    float* const filtered = lines.row(1);
    for (int y = top; y < bottom; ++y) {
      std::array<const float*, kMaxTaps> rows;
      for (std::size_t k = 0; k < taps.size(); ++k) {
        rows[k] = plane.row(mirrored(2 * y - overhang + static_cast<int>(k), plane.height()));
      }
      symmetric_sum(taps, rows.data(), columns, plane.width());
      if (window.step > 0) round_to_step(columns, plane.width(), window.step);
      mirror_margins(columns, plane.width(), overhang);
      filter_line<float>(taps, lines.row(0), 1, filtered, filtered_width);
      float* const out = half.row(y);
      each_sample(half.width(), [=](int x) { out[x] = filtered[2 * x]; });
      if (window.step > 0) round_to_step(out, half.width(), window.step);
    }
  });
  return half;
}

}  // namespace jdna::quality
