#include "metrics/bd_rate.hpp"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cmath>
#include <vector>

#include "metrics/binomial.hpp"

namespace jdna {
namespace {

using RatePoints = std::vector<RatePoint>;

BdRate bd_rate_by(std::string_view metric, const RatePoints& anchor, const RatePoints& test) {
  return bd_rate(anchor, test, *find_metric(metric));
}

RatePoints usual_anchor() { return {{0.25, 28}, {0.5, 31}, {1, 35}, {2, 36.5}}; }

TEST(BdRate, IsMinusFiftyForHalfTheRateInAnyOrder) {
  const BdRate result = bd_rate_by("psnr_y", usual_anchor(),
                                   {{1, 36.5}, {0.25, 31}, {0.5, 35}, {0.125, 28}, {1, 36.5}});
  EXPECT_NEAR(result.percent.value(), -50, 1e-10);
  EXPECT_EQ(result.overlap, 1);
}

// From scipy.interpolate.PchipInterpolator(quality, log(rate)).integrate(29, 36.5).
TEST(BdRate, AgreesWithScipy) {
  const BdRate result =
      bd_rate_by("psnr_y", usual_anchor(), {{0.2, 29}, {0.21, 33}, {0.9, 34}, {1.1, 39}});
  EXPECT_NEAR(result.percent.value(), -44.5175766848, 1e-9);
  EXPECT_NEAR(result.overlap, 7.5 / 11, 1e-12);
}

// 0.9, 0.99 and 0.999 are 10, 20 and 30 dB, so at 10 dB a doubling the test is one doubling ahead.
TEST(BdRate, TakesSimilaritiesInDecibelsAndStopsBeforeOne) {
  const BdRate result =
      bd_rate_by("ms_ssim", {{1, 0.9}, {4, 0.999}}, {{1, 0.99}, {4, 0.9999}, {9, 1}});
  EXPECT_NEAR(result.percent.value(), -50, 1e-9);
  EXPECT_NEAR(result.overlap, 1.0 / 3, 1e-9);
}

// 100 dB only stands for no error, so nothing is known of the way there.
TEST(BdRate, StopsBeforeALosslessPoint) {
  const BdRate result =
      bd_rate_by("psnr_y", {{1, 30}, {2, 36}, {9, 100}}, {{0.5, 30}, {1, 36}, {9, 100}});
  EXPECT_NEAR(result.percent.value(), -50, 1e-9);
}

TEST(BdRate, KnowsThatLowerNlpdIsBetter) {
  EXPECT_NEAR(bd_rate_by("nlpd", {{1, 0.3}, {2, 0.1}}, {{3, 0.3}, {6, 0.1}}).percent.value(), 200,
              1e-9);
}

TEST(BdRate, EndsACurveAtFailuresAndWhereItSaturates) {
  const RatePoints test = {{0.1, std::nullopt}, {0.5, 80}, {1, 100}, {3, 100}, {8, std::nullopt}};
  EXPECT_NEAR(bd_rate_by("vmaf", {{1, 80}, {2, 100}}, test).percent.value(), -50, 1e-9);
}

TEST(BdRate, IsUndefinedWithAReason) {
  const auto expect_reason = [](const RatePoints& test, const std::string& reason, double overlap) {
    const BdRate result = bd_rate_by("psnr_y", usual_anchor(), test);
    EXPECT_FALSE(result.percent.has_value()) << reason;
    EXPECT_THAT(result.why_undefined, testing::HasSubstr(reason));
    EXPECT_NEAR(result.overlap, overlap, 1e-12) << reason;
  };
  expect_reason({{1, 40}, {2, 45}}, "do not overlap", 0);
  expect_reason({{1, 36}, {2, 48}}, "only 2.5%", 0.025);
  expect_reason({{1, 28}, {2, 36.5}, {3, 33}}, "does not rise", 1);
  expect_reason({{1, 28}, {1, 36.5}}, "does not rise", 1);
  expect_reason({{1, 28}, {2, std::nullopt}, {3, 36.5}}, "failed decode", 1);
  expect_reason({{1, 30}}, "fewer than two", 0);
  expect_reason({{0, 30}, {1, 33}}, "not positive", 0);
  expect_reason({{1, 30}, {2, std::nan("")}}, "not finite", 0);
  EXPECT_THAT(bd_rate_by("psnr_y", {}, usual_anchor()).why_undefined, testing::HasSubstr("anchor"));
}

// The bounds are the two shares p from which the observed one lies z standard errors away.
TEST(WilsonInterval, SolvesTheScoreEquation) {
  const Proportion found = wilson_interval(81, 263);
  EXPECT_DOUBLE_EQ(found.share, 81.0 / 263);
  const auto z_at = [&](double p) { return (found.share - p) / std::sqrt(p * (1 - p) / 263); };
  EXPECT_NEAR(z_at(found.low), 1.959964, 1e-6);
  EXPECT_NEAR(z_at(found.high), -1.959964, 1e-6);
}

TEST(WilsonInterval, KeepsItsWidthWhenAllTrialsAgree) {
  EXPECT_EQ(wilson_interval(10, 10).high, 1);
  EXPECT_NEAR(wilson_interval(10, 10, 2).low, 10.0 / 14, 1e-12);
  EXPECT_EQ(wilson_interval(0, 10).low, 0);
  EXPECT_NEAR(wilson_interval(0, 10, 2).high, 4.0 / 14, 1e-12);
  EXPECT_EQ(wilson_interval(0, 0).high, 1);
}

}  // namespace
}  // namespace jdna
