#include "tests/metrics/plain_field.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

namespace jdna::plain {

Field::Field(int width, int height, const std::function<double(int, int)>& value_at)
    : width(width), height(height) {
  for (int y = 0; y < height; ++y) {
    for (int x = 0; x < width; ++x) values.push_back(value_at(x, y));
  }
}

Field::Field(const quality::Plane& plane, double gain)
    : Field(plane.width(), plane.height(), [&](int x, int y) { return gain * plane.row(y)[x]; }) {}

double Field::mirrored(int x, int y) const {
  return (*this)(width - 1 - std::abs(width - 1 - std::abs(x)),
                 height - 1 - std::abs(height - 1 - std::abs(y)));
}

double Field::between(double x, double y) const {
  const int left = static_cast<int>(x);
  const int top = static_cast<int>(y);
  const auto along = [&](int row) {
    return std::lerp((*this)(left, row), (*this)(std::min(left + 1, width - 1), row), x - left);
  };
  return std::lerp(along(top), along(std::min(top + 1, height - 1)), y - top);
}

double Field::mean() const {
  return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
}

Taps gauss(int count, double sigma) {
  Taps taps;
  for (int k = 0; k < count; ++k) {
    taps.push_back(std::exp(-std::pow((k - (count - 1) / 2.0) / sigma, 2) / 2));
  }
  const double total = std::accumulate(taps.begin(), taps.end(), 0.0);
  for (double& tap : taps) tap /= total;
  return taps;
}

Field filtered(const Field& field, const Taps& taps, bool mirror, double step) {
  const int count = static_cast<int>(taps.size());
  const int lost = mirror ? 0 : count - 1;
  const int start = mirror ? -(count / 2) : 0;
  const Field columns(field.width, field.height - lost, [&](int x, int y) {
    double sum = 0;
    for (int k = 0; k < count; ++k) sum += taps[k] * field.mirrored(x, y + start + k);
    return step > 0 ? std::floor(sum / step + 0.5) * step : sum;
  });
  return {field.width - lost, columns.height, [&](int x, int y) {
            double sum = 0;
            for (int k = 0; k < count; ++k) sum += taps[k] * columns.mirrored(x + start + k, y);
            return sum;
          }};
}

Field even_samples(const Field& field) {
  return {(field.width + 1) / 2, (field.height + 1) / 2,
          [&](int x, int y) { return field(2 * x, 2 * y); }};
}

Moments::Moments(const Field& x, const Field& y, const Taps& taps, bool mirror, double step)
    : mean_x(filtered(x, taps, mirror, step)), mean_y(filtered(y, taps, mirror, step)) {
  const auto central = [&](const Field& a, const Field& b, const Field& mean_a,
                           const Field& mean_b) {
    const Field raw = filtered({a.width, a.height, [&](int i, int j) { return a(i, j) * b(i, j); }},
                               taps, mirror);
    return Field(raw.width, raw.height,
                 [&](int i, int j) { return raw(i, j) - mean_a(i, j) * mean_b(i, j); });
  };
  variance_x = central(x, x, mean_x, mean_x);
  variance_y = central(y, y, mean_y, mean_y);
  covariance = central(x, y, mean_x, mean_y);
}

std::vector<std::complex<double>> fourier(std::vector<std::complex<double>> values, int width,
                                          int sign) {
  const int size = static_cast<int>(values.size());
  // Each pass transforms the rows and writes them as columns.
  for (const int length : {width, size / width}) {
    std::vector<std::complex<double>> roots;
    for (int k = 0; k < length; ++k) {
      roots.push_back(std::polar(1.0, sign * 2 * std::numbers::pi * k / length));
    }
    std::vector<std::complex<double>> turned(values.size());
    for (int line = 0; line < size / length; ++line) {
      for (int k = 0; k < length; ++k) {
        for (int n = 0; n < length; ++n) {
          turned[k * (size / length) + line] += values[line * length + n] * roots[k * n % length];
        }
      }
    }
    values = turned;
  }
  return values;
}

}  // namespace jdna::plain
