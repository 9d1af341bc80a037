#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>
#include <utility>

#include "metrics/kernels/filter.hpp"
#include "metrics/kernels/fourier.hpp"
#include "metrics/kernels/inline_math.hpp"
#include "metrics/kernels/moments.hpp"
#include "metrics/kernels/rows.hpp"
#include "metrics/kernels/small_matrix.hpp"
#include "tests/metrics/plain_field.hpp"
#include "tests/metrics/test_pictures.hpp"

namespace jdna::quality {
namespace {

void expect_same_field(const Plane& plane, const plain::Field& expected, double tolerance) {
  ASSERT_EQ(plane.width(), expected.width);
  EXPECT_THAT(plain::Field(plane).values,
              testing::Pointwise(testing::DoubleNear(tolerance), expected.values));
}

TEST(MetricKernels, SumsOfEveryLength) {
  const Plane rows = test::random_plane(2100, 2, 1);
  const float* const a = rows.row(0);
  const float* const b = rows.row(1);
  for (const int count : {0, 1, 7, 8, 31, 32, 41, 1024, 2099}) {
    EXPECT_EQ(sum_of(a, count), std::accumulate(a, a + count, 0.0));
    const double products = std::inner_product(a, a + count, b, 0.0);
    EXPECT_NEAR(dot_product(a, b, count), products, 2e-7 * products);
  }
}

TEST(MetricKernels, FilterAndHalve) {
  for (const Border border : {Border::kValid, Border::kMirror}) {
    for (const auto& [width, height] : {std::pair{9, 10}, {40, 9}, {77, 71}}) {
      const Plane plane = test::random_plane(width, height, 2);
      const plain::Field filtered =
          plain::filtered(plain::Field(plane), plain::gauss(9, 2), border == Border::kMirror);
      expect_same_field(filter_and_halve(plane, {gaussian_taps(9, 2), border}),
                        plain::even_samples(filtered), 3e-4);
    }
  }
}

TEST(MetricKernels, Resampling) {
  const Plane plane = test::random_plane(6, 5, 3);
  const std::vector<double> columns = {0, 0.25, 3.5, 5};
  const std::vector<double> rows = {0, 0.5, 2.75, 4};
  const plain::Field field(plane);
  expect_same_field(resampled(plane, columns, rows),
                    {4, 4, [&](int x, int y) { return field.between(columns[x], rows[y]); }}, 1e-9);
}

TEST(MetricKernels, MomentsAcrossTiles) {
  const Plane x = test::random_plane(141, 77, 4);
  const Plane y = test::random_plane(141, 77, 5);
  for (const Border border : {Border::kValid, Border::kMirror}) {
    const plain::Moments expected(plain::Field(x, 0.5), plain::Field(y, 0.5), plain::gauss(11, 2),
                                  border == Border::kMirror);
    const auto compare = [&](const TileMoments<double>& m) {
      Fraction error;
      for (int i = 0; i < m.tile.count(); ++i) {
        const int column = m.tile.left + i % m.tile.width;
        const int row = m.tile.top + i / m.tile.width;
        error += {std::abs(m.mean_x[i] + 50 - expected.mean_x(column, row)) +
                      std::abs(m.mean_y[i] + 50 - expected.mean_y(column, row)) +
                      std::abs(m.variance_x[i] - expected.variance_x(column, row)) +
                      std::abs(m.variance_y[i] - expected.variance_y(column, row)) +
                      std::abs(m.covariance[i] - expected.covariance(column, row)),
                  1};
      }
      return error;
    };
    const LocalMoments<double> moments(x, {gaussian_taps(11, 2), border}, 100, 0.5);
    const Fraction error = moments.pooled(y, compare);
    EXPECT_LT(error.numerator, 1e-5);
    EXPECT_EQ(error.denominator, expected.mean_x.values.size());
  }
}

// Every radix, primes that need Bluestein's method, and strips that are whole and not.
TEST(MetricKernels, FourierTransformOfAnySize) {
  for (const auto& [width, height] : {std::pair{2, 3}, {32, 16}, {35, 18}, {13, 67}, {49, 22}}) {
    const Plane real = test::random_plane(width, height, 6);
    const Plane imaginary = test::random_plane(width, height, 7);
    std::vector<std::complex<double>> values;
    for (std::size_t k = 0; k < real.size(); ++k) {
      values.emplace_back(real.row(0)[k], imaginary.row(0)[k]);
    }
    const auto expected = plain::fourier(values, width, -1);

    const Plane strips[] = {columns_as_strips(real), columns_as_strips(imaginary)};
    Plane results[] = {rows_as_strips(real), rows_as_strips(real)};
    const auto source = [&](int strip, std::size_t, ComplexStrip out) {
      std::copy_n(strips[0].row(strip), strips[0].width(), out.real);
      std::copy_n(strips[1].row(strip), strips[1].width(), out.imaginary);
    };
    PlaneTransform(width, height)
        .apply(1, source, [&](int strip, std::span<const ComplexStrip> in) {
          std::copy_n(in[0].real, results[0].width(), results[0].row(strip));
          std::copy_n(in[0].imaginary, results[1].width(), results[1].row(strip));
        });
    for (const int part : {0, 1}) {
      const plain::Field field(width, height, [&, stride = width](int x, int y) {
        return part == 0 ? expected[y * stride + x].real() : expected[y * stride + x].imag();
      });
      expect_same_field(strips_as_rows(results[part], height), field, 5e-7 * std::abs(expected[0]));
    }
  }
}

TEST(MetricKernels, InlineLogarithmsAndPowers) {
  EXPECT_EQ(inline_log2(1), 0);
  EXPECT_EQ(inline_exp2(0), 1);
  for (int step = -900; step <= 900; ++step) {
    const float exponent = static_cast<float>(step) / 13;
    const double power = std::exp2(double{exponent});
    const auto value = static_cast<float>(power);
    EXPECT_NEAR(inline_exp2(exponent), power, 2e-7 * power);
    EXPECT_NEAR(inline_log2(value), exponent, 3e-7 * std::max(1.0F, std::abs(exponent)));
    const double small = std::log1p(double{value}) / std::numbers::ln2;
    EXPECT_NEAR(inline_log2_1p(value), small, 4e-7 * small);
  }
}

// The second-difference matrix of size 3 has the eigenvalues 2 and 2 plus or minus the root of 2.
TEST(MetricKernels, Eigenvalues) {
  EXPECT_THAT(descending_eigenvalues({{2, -1, 0}, {-1, 2, -1}, {0, -1, 2}}),
              testing::Pointwise(testing::DoubleNear(1e-14),
                                 {2 + std::numbers::sqrt2, 2.0, 2 - std::numbers::sqrt2}));
}

// The first matrix is L L' for L = ((2, 0), (1, 4)); in the second, one variable repeats another.
TEST(MetricKernels, InverseCholeskyFactor) {
  EXPECT_EQ(inverse_cholesky_factor({{4, 2}, {2, 17}}), (Matrix{{0.5, 0}, {-0.125, 0.25}}));
  EXPECT_EQ(inverse_cholesky_factor({{4, 4, 2}, {4, 4, 2}, {2, 2, 17}}),
            (Matrix{{0.5, 0, 0}, {0, 0, 0}, {-0.125, 0, 0.25}}));
}

}  // namespace
}  // namespace jdna::quality
