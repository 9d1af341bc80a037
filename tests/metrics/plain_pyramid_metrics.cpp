#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

#include "metrics/kernels/small_matrix.hpp"
#include "tests/metrics/plain_metrics.hpp"

namespace jdna::plain {
namespace {

constexpr double kScaleExponents[] = {0.0448, 0.2856, 0.3001, 0.2363, 0.1333};

Field on_eight_bits(const Field& field) {
  return {field.width, field.height, [&](int i, int j) { return field(i, j) * 255 / 1023; }};
}

Field ssim_map(const Field& x, const Field& y, bool with_luminance) {
  const Moments m(x, y, gauss(11, 1.5), false);
  return {m.mean_x.width, m.mean_x.height, [&](int i, int j) {
            const double a = m.mean_x(i, j);
            const double b = m.mean_y(i, j);
            const double luminance = (2 * a * b + 6.5025) / (a * a + b * b + 6.5025);
            return (with_luminance ? luminance : 1) * (2 * m.covariance(i, j) + 58.5225) /
                   (m.variance_x(i, j) + m.variance_y(i, j) + 58.5225);
          }};
}

Field block_means(const Field& field) {
  const auto padded = [&](int i, int j) {
    i -= field.width % 2;
    j -= field.height % 2;
    return i < 0 || j < 0 ? 0 : field(i, j);
  };
  return {(field.width + 1) / 2, (field.height + 1) / 2, [&](int i, int j) {
            return (padded(2 * i, 2 * j) + padded(2 * i + 1, 2 * j) + padded(2 * i, 2 * j + 1) +
                    padded(2 * i + 1, 2 * j + 1)) /
                   4;
          }};
}

std::vector<Field> laplacian_bands(Field field) {
  Taps taps = {1, 4, 6, 4, 1};
  for (double& tap : taps) tap *= std::numbers::sqrt2 / 16;
  std::vector<Field> bands;
  for (int scale = 0; scale < 4; ++scale) {
    const Field half = even_samples(filtered(field, taps, true));
    const Field spread(field.width, field.height,
                       [&](int i, int j) { return i % 2 + j % 2 == 0 ? half(i / 2, j / 2) : 0; });
    const Field low = filtered(spread, taps, true);
    bands.emplace_back(field.width, field.height,
                       [&](int i, int j) { return field(i, j) - low(i, j); });
    field = half;
  }
  bands.push_back(field);
  return bands;
}

/// Doubles the rows by way of 4n - 3 samples, and writes them as columns.
Field enlarged_and_turned(const Field& field) {
  const int last = 4 * field.width - 4;
  return {field.height, 2 * field.width, [&](int row, int j) {
            const auto t = [&](int i) {
              return field.between(std::max(0.0, (i + 0.5) * field.width / (last + 1) - 0.5), row);
            };
            if (j == 0) return 2 * t(0) - t(1);
            return j == 2 * field.width - 1 ? 2 * t(last) - t(last - 1) : t(2 * j - 1);
          }};
}

Field information_weights(const Field& x, const Field& y, const Field* coarser) {
  const Field parent = coarser ? enlarged_and_turned(enlarged_and_turned(*coarser)) : Field();
  const int size = coarser ? 10 : 9;
  const auto neighbours = [&](int i, int j) {
    std::vector<double> q(size);
    for (int k = 0; k < size; ++k) q[k] = k < 9 ? x(i + k % 3 - 1, j + k / 3 - 1) : parent(i, j);
    return q;
  };
  quality::Matrix covariance(size, std::vector<double>(size));
  for (int j = 1; j < x.height - 1; ++j) {
    for (int i = 1; i < x.width - 1; ++i) {
      const std::vector<double> q = neighbours(i, j);
      for (int k = 0; k < size * size; ++k) {
        covariance[k / size][k % size] +=
            q[k / size] * q[k % size] / (x.width - 2) / (x.height - 2);
      }
    }
  }
  const std::vector<double> eigenvalues = quality::descending_eigenvalues(covariance);
  const quality::Matrix root = quality::inverse_cholesky_factor(covariance);
  const Moments box(x, y, Taps(3, 1 / 3.0), false);
  return {x.width - 10, x.height - 10, [&](int i, int j) {
            const std::vector<double> q = neighbours(i + 5, j + 5);
            double z = 0;
            for (const std::vector<double>& row : root) {
              z += std::pow(std::inner_product(q.begin(), q.end(), row.begin(), 0.0), 2) / size;
            }
            const double vx = box.variance_x(i + 4, j + 4);
            const double vy = box.variance_y(i + 4, j + 4);
            const double c = box.covariance(i + 4, j + 4);
            const double g = vx < 1e-15 || vy < 1e-15 ? 0 : c / (vx + 1e-15);
            const double e = vy < 1e-15 ? 0 : vy - g * c;
            double weight = 0;
            for (const double value : eigenvalues) {
              weight += std::log2(1 + ((e + (1 + g * g) * 0.4) * z * value + 0.4 * e) / 0.16);
            }
            return weight;
          }};
}

std::vector<Field> normalised_bands(Field field) {
  constexpr double kLevels[6][5] = {
      {0.0248, 0.1011, 0.1493, 0.1460, 0.1015}, {0.0185, 0.0757, 0.1986, 0.1846, 0.0837},
      {0.0179, 0.0477, 0.2138, 0.2243, 0.0467}, {0.0191, 0, 0.2503, 0.2616, 0},
      {0.0220, 0, 0.2598, 0.2552, 0},           {0.2782, 0, 0.2215, 0.0717, 0}};
  const Taps taps = {0.05, 0.25, 0.4, 0.25, 0.05};
  std::vector<Field> bands;
  for (const auto& level : kLevels) {
    const Field half = even_samples(filtered(field, taps, true));
    const Field enlarged(2 * half.width, 2 * half.height, [&](int i, int j) {
      return half.between(i * (half.width - 1.0) / (2 * half.width - 1),
                          j * (half.height - 1.0) / (2 * half.height - 1));
    });
    const Field low = filtered(enlarged, taps, true);
    const Field band(field.width, field.height,
                     [&](int i, int j) { return (field(i, j) - low(i, j)) / 1023; });
    const auto size = [&](int i, int j) { return std::abs(band.mirrored(i, j)); };
    bands.emplace_back(band.width, band.height, [&](int i, int j) {
      return band(i, j) / (level[0] + level[1] * size(i, j - 1) + level[2] * size(i - 1, j) +
                           level[3] * size(i + 1, j) + level[4] * size(i, j + 1));
    });
    field = half;
  }
  return bands;
}

}  // namespace

double ms_ssim(Field x, Field y) {
  double product = 1;
  for (int scale = 0; scale < 5; ++scale, x = block_means(x), y = block_means(y)) {
    const double mean = ssim_map(on_eight_bits(x), on_eight_bits(y), scale == 4).mean();
    product *= std::pow(std::max(mean, 0.0), kScaleExponents[scale]);
  }
  return product;
}

double iw_ssim(const Field& x, const Field& y) {
  const std::vector<Field> a = laplacian_bands(on_eight_bits(x));
  const std::vector<Field> b = laplacian_bands(on_eight_bits(y));
  double product = std::pow(std::abs(ssim_map(a[4], b[4], true).mean()), kScaleExponents[4]);
  for (int scale = 0; scale < 4; ++scale) {
    const Field map = ssim_map(a[scale], b[scale], false);
    const Field weights =
        information_weights(a[scale], b[scale], scale < 3 ? &a[scale + 1] : nullptr);
    const Field weighted(map.width, map.height,
                         [&](int i, int j) { return map(i, j) * weights(i, j); });
    product *= std::pow(std::abs(weighted.mean() / weights.mean()), kScaleExponents[scale]);
  }
  return product;
}

double vif(Field x, Field y) {
  double numerator = 0;
  double denominator = 0;
  for (const int count : {17, 9, 5, 3}) {
    const Taps taps = gauss(count, count / 5.0);
    x = count == 17 ? on_eight_bits(x) : even_samples(filtered(x, taps, false));
    y = count == 17 ? on_eight_bits(y) : even_samples(filtered(y, taps, false));
    const Moments m(x, y, taps, false);
    for (std::size_t k = 0; k < m.covariance.values.size(); ++k) {
      const double vx = std::max(m.variance_x.values[k], 0.0);
      const double vy = std::max(m.variance_y.values[k], 0.0);
      const double c = m.covariance.values[k];
      const double g = vy < 1e-10 || c < 0 ? 0 : c / (vx + 1e-10);
      const double signal = std::max(vx - 1e-10, 0.0);
      numerator += std::log10(1 + g * g * signal / (std::max(vy - g * c, 1e-10) + 2));
      denominator += std::log10(1 + signal / 2);
    }
  }
  return numerator / denominator;
}

double nlpd(const Field& x, const Field& y) {
  const std::vector<Field> a = normalised_bands(x);
  const std::vector<Field> b = normalised_bands(y);
  double total = 0;
  for (int level = 0; level < 6; ++level) {
    const Field squares(a[level].width, a[level].height,
                        [&](int i, int j) { return std::pow(a[level](i, j) - b[level](i, j), 2); });
    total += std::sqrt(squares.mean());
  }
  return total / 6;
}

}  // namespace jdna::plain
