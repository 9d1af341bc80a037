#include <gmock/gmock.h>
#include <gtest/gtest.h>
#include <hwy/targets.h>

#include <cmath>
#include <map>
#include <set>

#include "core/error.hpp"
#include "core/parallel.hpp"
#include "metrics/kernels/rows.hpp"
#include "metrics/metrics.hpp"
#include "metrics/picture.hpp"
#include "tests/metrics/test_pictures.hpp"
#include "tests/support/files.hpp"

namespace jdna {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::ThrowsMessage;
using ScoreValues = std::map<std::string_view, double>;

class AllMetrics : public testing::Test {
 protected:
  static ScoreValues values_of(const std::vector<Score>& scores) {
    ScoreValues values;
    for (const Score& score : scores) {
      EXPECT_NE(score.value.has_value(), !score.why_undefined.empty()) << score.metric;
      if (score.value) values[score.metric] = *score.value;
    }
    return values;
  }

  [[nodiscard]] ScoreValues score(const Image& reference, const Image& distorted) const {
    return values_of(Scorer(reference, options_).score(distorted));
  }

  [[nodiscard]] std::vector<std::string_view> undefined(const Image& x, const Image& y) const {
    std::vector<std::string_view> names(metric_names().begin(), metric_names().end());
    std::erase_if(names, [values = score(x, y)](auto name) { return values.contains(name); });
    return names;
  }

  test::ScratchFolder folder_;
  MetricOptions options_{.vmaf_model = folder_.write("model.json", test::tiny_vmaf_model())};
  Image reference_ = test::busy_picture(291, 203);
  Image distorted_ = test::spoilt_picture(reference_, 10);
};

TEST(MetricTable, IsInTheOrderOfTheResults) {
  EXPECT_THAT(metric_names(), ElementsAre("psnr_y", "psnr_yuv", "ms_ssim", "iw_ssim", "vmaf", "vif",
                                          "psnr_hvs_m", "nlpd", "fsim", "psnr_hvs"));
  EXPECT_THAT(chosen_metrics({.names = {"fsim", "psnr_y", "fsim"}}), ElementsAre("psnr_y", "fsim"));
  EXPECT_THAT(chosen_metrics({.names = {"none"}}), ElementsAre());
  EXPECT_THAT([] { check_metric_options({.names = {"ssim"}}); },
              ThrowsMessage<ConfigError>(HasSubstr("'ssim'")));
}

// The values of the JPEG AI framework.
TEST(MetricPlanes, AreTenBitBt709) {
  const Image colours{
      6, 1, 3, {0, 0, 0, 255, 255, 255, 255, 0, 0, 0, 255, 0, 0, 0, 255, 12, 200, 77}};
  const quality::Picture picture(colours);
  EXPECT_THAT(std::vector(picture.y.row(0), picture.y.row(1)),
              ElementsAre(0, 1023, 217, 732, 74, 606));
  EXPECT_THAT(std::vector(picture.u.row(0), picture.u.row(1)),
              ElementsAre(512, 512, 394, 117, 1023, 351));
  EXPECT_THAT(std::vector(picture.v.row(0), picture.v.row(1)),
              ElementsAre(512, 512, 1023, 47, 465, 157));
}

TEST(MetricPlanes, BreakTheTieOfGrayChromaAsTheFrameworkDoes) {
  const std::set<int> low = {70,  93,  97,  104, 107, 112, 124, 127, 140, 186, 187,
                             194, 205, 208, 214, 223, 230, 232, 233, 241, 251, 254};
  Image ramp{256, 1, 1};
  for (int level = 0; level < 256; ++level) ramp.samples.push_back(level);
  const quality::Picture picture(ramp);
  for (int level = 0; level < 256; ++level) {
    EXPECT_EQ(picture.u.row(0)[level], low.contains(level) ? 511 : 512) << level;
    EXPECT_EQ(picture.v.row(0)[level], picture.u.row(0)[level]) << level;
  }
}

// 85 is a third of the peak. Between constant pictures only SSIM's luminance term is left.
TEST_F(AllMetrics, HaveTheirClosedFormsOnConstantPictures) {
  const ScoreValues values =
      score(test::constant_picture(176, 176, 85), test::constant_picture(176, 176, 170));
  EXPECT_NEAR(values.at("psnr_y"), 20 * std::log10(3), 1e-6);
  EXPECT_NEAR(values.at("psnr_yuv"), (6 * 20 * std::log10(3) + 100 + 100) / 8, 1e-6);
  const double luminance = (2 * 85 * 170 + 6.5025) / (85 * 85 + 170 * 170 + 6.5025);
  EXPECT_NEAR(values.at("ms_ssim"), std::pow(luminance, 0.1333), 2e-5);
  EXPECT_NEAR(values.at("nlpd"), 0, 1e-5);
}

TEST_F(AllMetrics, ArePerfectForAnIdenticalPicture) {
  const ScoreValues values = score(reference_, reference_);
  for (const char* name : {"psnr_y", "psnr_yuv", "psnr_hvs_m", "psnr_hvs"}) {
    EXPECT_EQ(values.at(name), 100) << name;
  }
  for (const char* name : {"ms_ssim", "iw_ssim", "fsim"}) EXPECT_EQ(values.at(name), 1) << name;
  EXPECT_NEAR(values.at("vif"), 1, 1e-8);
  EXPECT_NEAR(values.at("vmaf"), 100, 1e-4);
  EXPECT_EQ(values.at("nlpd"), 0);
}

TEST_F(AllMetrics, GetWorseWithMoreNoise) {
  const ScoreValues better = score(reference_, distorted_);
  const ScoreValues worse = score(reference_, test::spoilt_picture(reference_, 40));
  for (const std::string_view name : metric_names()) {
    EXPECT_EQ(better.at(name) > worse.at(name), find_metric(name)->higher_is_better) << name;
  }
}

TEST_F(AllMetrics, AreFiniteForANegative) {
  Image negative = reference_;
  for (std::uint8_t& sample : negative.samples) sample = 255 - sample;
  const ScoreValues values = score(reference_, negative);
  EXPECT_EQ(values.size(), metric_names().size());
  EXPECT_EQ(values.at("ms_ssim"), 0);
}

TEST_F(AllMetrics, AreUndefinedOnlyBelowTheirOwnSize) {
  const std::map<std::string_view, int> min_sides = {
      {"ms_ssim", 161}, {"iw_ssim", 161}, {"nlpd", 65}, {"vif", 41}, {"vmaf", 33}, {"fsim", 2}};
  for (const int side : {1, 2, 19, 32, 33, 40, 41, 64, 65, 160, 161}) {
    for (const Image& image : {test::busy_picture(side, 175), test::busy_picture(176, side)}) {
      const ScoreValues values = score(image, test::spoilt_picture(image, 9));
      for (const std::string_view name : metric_names()) {
        const bool fits = !min_sides.contains(name) || side >= min_sides.at(name);
        EXPECT_EQ(values.contains(name), fits) << name << " at " << side;
      }
    }
  }
}

TEST_F(AllMetrics, AreUndefinedOnlyWhereConstantPicturesLeaveNothingToDivideBy) {
  for (const int level : {0, 77, 128, 255}) {
    const Image constant = test::constant_picture(reference_.width, reference_.height, level);
    EXPECT_THAT(undefined(reference_, constant), ElementsAre());
    EXPECT_EQ(score(reference_, constant).at("vif"), 0);
    EXPECT_THAT(undefined(constant, reference_), ElementsAre("iw_ssim", "vif"));
    EXPECT_THAT(undefined(constant, constant), ElementsAre("iw_ssim", "vif", "fsim"));
  }
}

TEST_F(AllMetrics, TakeGrayForThreeEqualChannels) {
  const Image gray = test::drawn_picture(reference_.width, reference_.height);
  Image rgb{gray.width, gray.height, 3};
  for (const std::uint8_t level : gray.samples) rgb.samples.insert(rgb.samples.end(), 3, level);
  EXPECT_EQ(score(gray, distorted_), score(rgb, distorted_));
}

TEST_F(AllMetrics, RefuseAnotherSize) {
  const Image turned = test::busy_picture(203, 291);
  const auto names_both = testing::AllOf(HasSubstr("203x291"), HasSubstr("291x203"));
  EXPECT_THAT([&] { (void)score(reference_, turned); }, ThrowsMessage<DataError>(names_both));
  EXPECT_THAT([&] { (void)score_once(reference_, turned, options_); },
              ThrowsMessage<DataError>(names_both));
}

TEST_F(AllMetrics, DoNotDependOnThreadsOrOnSharingTheScorer) {
  ScoreValues expected;
  with_threads(1, [&] { expected = values_of(score_once(reference_, distorted_, options_)); });
  for (const int threads : {2, 7}) {
    with_threads(threads, [&] {
      const Scorer scorer(Image(reference_), options_);
      parallel_each(3,
                    [&](std::size_t) { EXPECT_EQ(values_of(scorer.score(distorted_)), expected); });
    });
  }
}

TEST_F(AllMetrics, DoNotDependOnTheInstructionSet) {
  const ScoreValues expected = score(reference_, distorted_);
  hwy::SetSupportedTargetsForTest(HWY_STATIC_TARGET);
  EXPECT_EQ(quality::uses_avx2(), HWY_STATIC_TARGET == HWY_AVX2);
  EXPECT_EQ(score(reference_, distorted_), expected);
  hwy::SetSupportedTargetsForTest(0);
}

}  // namespace
}  // namespace jdna
