#include <algorithm>
#include <cmath>
#include <numbers>

#include "tests/metrics/plain_metrics.hpp"

namespace jdna::plain {
namespace {

int wavelet_border(int index, int size) {
  if (index < 0) return -index;
  return index < size ? index : 2 * size - 1 - index;
}

/// Halves the columns with Daubechies-2, and writes them as rows.
Field wavelet_pass(const Field& field, bool high, int shift) {
  const Taps taps = high ? Taps{-4240, -7345, 27411, -15826} : Taps{15826, 27411, 7345, -4240};
  return {(field.height + 1) / 2, field.width, [&](int i, int column) {
            double sum = 0;
            for (int k = 0; k < 4; ++k) {
              sum += taps[k] * field(column, wavelet_border(2 * i - 1 + k, field.height));
            }
            return std::floor(std::ldexp(sum, -shift) + 0.5);
          }};
}

/// Gives the bands h, v and d, and leaves the approximation in `field`.
std::array<Field, 3> wavelet_level(Field& field, int level) {
  constexpr int kShifts[4][3] = {{10, 16, 6}, {0, 15, 21}, {16, 16, 19}, {16, 15, 18}};
  const auto [down, across, fraction] = kShifts[level];
  const Field low = wavelet_pass(field, false, down);
  const Field high = wavelet_pass(field, true, down);
  field = wavelet_pass(low, false, across);
  std::array bands{wavelet_pass(high, false, across), wavelet_pass(low, true, across),
                   wavelet_pass(high, true, across)};
  for (Field& band : bands) {
    for (double& value : band.values) value = std::ldexp(value, -fraction);
  }
  return bands;
}

double cubic_pool(const Field& band, const std::function<double(int, int)>& value_at) {
  const int left = static_cast<int>(0.1 * band.width - 0.5);
  const int top = static_cast<int>(0.1 * band.height - 0.5);
  const Field cubes(band.width - 2 * left, band.height - 2 * top,
                    [&](int i, int j) { return std::pow(value_at(i + left, j + top), 3); });
  const auto count = static_cast<double>(cubes.values.size());
  return std::cbrt(cubes.mean() * count) + std::cbrt(count / 32);
}

}  // namespace

std::array<double, 4> vmaf_fidelity(Field x, Field y) {
  const std::vector<Taps> all_taps = {{489, 935, 1640, 2640, 3896, 5274, 6547, 7455, 7784, 7455,
                                       6547, 5274, 3896, 2640, 1640, 935, 489},
                                      {1244, 3663, 7925, 12590, 14692, 12590, 7925, 3663, 1244},
                                      {3571, 16004, 26386, 16004, 3571},
                                      {10904, 43728, 10904}};
  std::array<double, 4> features{};
  for (int scale = 0; scale < 4; ++scale) {
    Taps taps = all_taps[scale];
    for (double& tap : taps) tap /= 65536;
    const auto next = [&](const Field& field) {
      if (scale == 0)
        return Field(field.width, field.height, [&](int i, int j) { return field(i, j) / 4; });
      const Field smooth = filtered(field, taps, true, 1 / 256.0);
      return Field(field.width / 2, field.height / 2,
                   [&](int i, int j) { return std::round(smooth(2 * i, 2 * j) * 256) / 256; });
    };
    x = next(x);
    y = next(y);
    const Moments m(x, y, taps, true, 1 / 256.0);
    double numerator = 0;
    double denominator = 0;
    for (std::size_t k = 0; k < x.values.size(); ++k) {
      const double vx = m.variance_x.values[k];
      const double vy = std::max(m.variance_y.values[k], 0.0);
      const double c = m.covariance.values[k];
      denominator += vx < 2 ? 1 : std::log2(1 + vx / 2);
      if (vx < 2) {
        numerator += 1 - 4 * vy / 65025;
      } else if (c > 0 && vy > 0) {
        const double noise = std::max(vy - c * c / vx, 0.0);
        numerator += std::log2(1 + std::pow(std::min(c / vx, 100.0), 2) * vx / (noise + 2));
      }
    }
    features[scale] = numerator / denominator;
  }
  return features;
}

// Without libvmaf's rounding of squares and first weights, which textured pictures do not show.
double vmaf_detail(const Field& x, const Field& y) {
  constexpr double kWeights[4][2] = {{0.0173815342, 0.0058906866},
                                     {0.0319848145, 0.0142990667},
                                     {0.0433726647, 0.0243969129},
                                     {0.0456734100, 0.0313127351}};
  Field rest_x(x.width, x.height, [&](int i, int j) { return x(i, j) - 512; });
  Field rest_y(y.width, y.height, [&](int i, int j) { return y(i, j) - 512; });
  double numerator = 0;
  double denominator = 0;
  for (int level = 0; level < 4; ++level) {
    const auto o = wavelet_level(rest_x, level);
    const auto t = wavelet_level(rest_y, level);
    const auto weight = [&](int band) { return kWeights[level][band / 2]; };
    const auto restored = [&](int band, int i, int j) {
      const double reference = o[band](i, j);
      const double r =
          reference == 0 ? 0 : reference * std::clamp(t[band](i, j) / reference, 0.0, 1.0);
      const double dot = o[0](i, j) * t[0](i, j) + o[1](i, j) * t[1](i, j);
      const double lengths =
          std::hypot(o[0](i, j), o[1](i, j)) * std::hypot(t[0](i, j), t[1](i, j));
      if (r == 0 || dot < std::cos(std::numbers::pi / 180) * lengths) return r;
      return r > 0 ? std::min(100 * r, t[band](i, j)) : std::max(100 * r, t[band](i, j));
    };
    const Field added(o[0].width, o[0].height, [&](int i, int j) {
      double sum = 0;
      for (const int b : {0, 1, 2}) sum += weight(b) * std::abs(t[b](i, j) - restored(b, i, j));
      return sum;
    });
    const Field threshold(added.width, added.height, [&](int i, int j) {
      double sum = added(i, j);
      for (int k = 0; k < 9; ++k) {
        sum += added(wavelet_border(i + k % 3 - 1, added.width),
                     wavelet_border(j + k / 3 - 1, added.height));
      }
      return sum / 30;
    });
    for (const int b : {0, 1, 2}) {
      numerator += cubic_pool(added, [&](int i, int j) {
        return std::max(weight(b) * std::abs(restored(b, i, j)) - threshold(i, j), 0.0);
      });
      denominator +=
          cubic_pool(added, [&](int i, int j) { return weight(b) * std::abs(o[b](i, j)); });
    }
  }
  return numerator / denominator;
}

}  // namespace jdna::plain
