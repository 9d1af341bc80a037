#include "metrics/kernels/filter.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "metrics/kernels/each_sample.hpp"
#include "metrics/kernels/rows.hpp"

namespace jdna::quality {
namespace {

/// A position, `share` of the way from the sample `before` to the next.
struct Between {
  int before = 0;
  float share = 0;
};

std::vector<Between> between_samples(std::span<const double> positions, int size) {
  std::vector<Between> places;
  places.reserve(positions.size());
  for (const double position : positions) {
    const int before = std::min(static_cast<int>(position), size - 2);
    places.push_back({before, static_cast<float>(position - before)});
  }
  return places;
}

}  // namespace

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

template <class Real>
RowFilter<Real>::RowFilter(const Grid<Real>& plane, const Window& window)
    : plane_(plane),
      window_(window),
      taps_(window.taps.begin(), window.taps.end()),
      lines_(plane.width() + 2 * window.overhang(), 2) {}

template <class Real>
const Real* RowFilter<Real>::row(int index) {
  const int width = plane_.width();
  const int overhang = window_.overhang();
  std::array<const Real*, kMaxTaps> rows;
  for (std::size_t k = 0; k < taps_.size(); ++k) {
    rows[k] = plane_.row(mirrored(index - overhang + static_cast<int>(k), plane_.height()));
  }
  Real* const columns = lines_.row(0) + overhang;
  symmetric_sum(taps_, rows.data(), columns, width);
  mirror_margins(columns, width, overhang);
  filter_line<Real>(taps_, lines_.row(0), 1, lines_.row(1), window_.output_side(width));
  return lines_.row(1);
}

template class RowFilter<float>;
template class RowFilter<double>;

template <class Real>
Grid<Real> filter_and_halve(const Grid<Real>& plane, const Window& window) {
  Grid<Real> half((window.output_side(plane.width()) + 1) / 2,
                  (window.output_side(plane.height()) + 1) / 2);
  each_band(half.height(), [&](int top, int bottom) {
    RowFilter filter(plane, window);
    for (int y = top; y < bottom; ++y) {
      each_sample(half.width(),
                  [in = filter.row(2 * y), out = half.row(y)](int x) { out[x] = in[2 * x]; });
    }
  });
  return half;
}

template Plane filter_and_halve(const Plane&, const Window&);
template Grid<double> filter_and_halve(const Grid<double>&, const Window&);

Plane resampled(const Plane& plane, std::span<const double> columns, std::span<const double> rows) {
  const std::vector<Between> across = between_samples(columns, plane.width());
  const std::vector<Between> down = between_samples(rows, plane.height());
  Plane result(static_cast<int>(columns.size()), static_cast<int>(rows.size()));
  each_band(result.height(), [&](int top, int bottom) {
    // Two rows of the plane, already resampled across: an even one and an odd one.
    Plane lines(result.width(), 2);
    std::array<int, 2> held = {-1, -1};
    const auto line = [&](int y) {
      float* const out = lines.row(y % 2);
      if (std::exchange(held[static_cast<std::size_t>(y % 2)], y) == y) return out;
      const float* const in = plane.row(y);
      for (std::size_t x = 0; x < across.size(); ++x) {
        const auto [left, share] = across[x];
        out[x] = in[left] + share * (in[left + 1] - in[left]);
      }
      return out;
    };
    for (int y = top; y < bottom; ++y) {
      const Between at = down[static_cast<std::size_t>(y)];
      each_sample(result.width(),
                  [share = at.share, a = line(at.before), b = line(at.before + 1),
                   out = result.row(y)](int x) { out[x] = a[x] + share * (b[x] - a[x]); });
    }
  });
  return result;
}

}  // namespace jdna::quality
