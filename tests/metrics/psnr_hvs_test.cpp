#include "metrics/measures/psnr_hvs.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "metrics/measures/psnr_hvs_tables.hpp"
#include "metrics/picture.hpp"
#include "tests/metrics/plain_field.hpp"
#include "tests/metrics/test_pictures.hpp"

namespace jdna::quality {
namespace {

plain::Field plain_dct(const plain::Field& block) {
  const auto basis = [](int k, int i) {
    return (k == 0 ? std::sqrt(0.125) : 0.5) * std::cos((2 * i + 1) * k * std::numbers::pi / 16);
  };
  return {8, 8, [&](int u, int v) {
            double sum = 0;
            for (int k = 0; k < 64; ++k) sum += block.values[k] * basis(u, k % 8) * basis(v, k / 8);
            return sum;
          }};
}

double plain_spread(const plain::Field& block, int left, int top, int side) {
  const plain::Field part(side, side, [&](int x, int y) { return block(left + x, top + y); });
  double sum = 0;
  for (const double value : part.values) sum += std::pow(value - part.mean(), 2);
  return sum * side * side / (side * side - 1);
}

double plain_strength(const plain::Field& block) {
  const plain::Field dct = plain_dct(block);
  double energy = 0;
  for (int k = 1; k < 64; ++k) energy += dct.values[k] * dct.values[k] * kMaskingWeights[k];
  double within = 0;
  for (int k = 0; k < 4; ++k) within += plain_spread(block, k % 2 * 4, k / 2 * 4, 4);
  const double whole = plain_spread(block, 0, 0, 8);
  return whole == 0 ? 0 : std::sqrt(energy * within / whole) / 32;
}

double plain_psnr_hvs(const Plane& x, const Plane& y, bool masked) {
  const plain::Field errors((x.width() + 7) / 8, (x.height() + 7) / 8, [&](int column, int row) {
    const auto block_of = [&](const Plane& plane) {
      return plain::Field(8, 8, [&](int i, int j) {
        return plane.row(
                   std::min(8 * row + j, x.height() - 1))[std::min(8 * column + i, x.width() - 1)] /
               1023.0;
      });
    };
    const plain::Field a = plain_dct(block_of(x));
    const plain::Field b = plain_dct(block_of(y));
    const double strength = std::max(plain_strength(block_of(x)), plain_strength(block_of(y)));
    double sum = 0;
    for (int k = 0; k < 64; ++k) {
      const double hidden = masked && k > 0 ? strength / kMaskingWeights[k] : 0;
      const double error = std::max(std::abs(a.values[k] - b.values[k]) - hidden, 0.0);
      sum += std::pow(error * kContrastSensitivity[k], 2);
    }
    return sum / 64;
  });
  return -10 * std::log10(errors.mean());
}

TEST(PsnrHvs, EqualsItsPlainTwin) {
  for (const Image& x : {test::busy_picture(3, 1), test::busy_picture(83, 20)}) {
    const Image y = test::spoilt_picture(x, 12);
    for (const bool masked : {false, true}) {
      EXPECT_NEAR(test::score_of(masked ? "psnr_hvs_m" : "psnr_hvs", x, y).value(),
                  plain_psnr_hvs(Picture(x).y, Picture(y).y, masked), 1e-5);
    }
  }
}

// Only the mean differs: its coefficient is 8 times the step, one of 64, and is never masked.
TEST(PsnrHvs, WeighsAChangeOfBrightnessByTheFirstSensitivity) {
  const Image x = test::constant_picture(19, 19, 0);
  const Image y = test::constant_picture(19, 19, 85);
  const double expected = 20 * std::log10(3 / 1.608443);
  EXPECT_NEAR(test::score_of("psnr_hvs", x, y).value(), expected, 1e-5);
  EXPECT_NEAR(test::score_of("psnr_hvs_m", x, y).value(), expected, 1e-5);
}

}  // namespace
}  // namespace jdna::quality
