#include "codec/sources/stored_file.hpp"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <atomic>
#include <chrono>
#include <cmath>
#include <thread>
#include <tuple>

#include "codec/sources/picture_encoders.hpp"
#include "codec/sources/step_search.hpp"
#include "core/error.hpp"
#include "core/images/image_file.hpp"
#include "core/parallel.hpp"
#include "core/random.hpp"

namespace jdna {
namespace {

/// Waves with a little grain, so that every quality gives another size.
Source wavy_source(int width, int height, int channels) {
  Image image{width, height, channels};
  Random random(Seed{}, "waves");
  for (int at = 0; at < width * height * channels; ++at) {
    const int pixel = at / channels;
    const auto row = pixel / width;
    const double wave = std::sin(pixel % width / (3.0 + at % channels) + row / 5.0);
    image.samples.push_back(static_cast<std::uint8_t>(120 + 90 * wave + 12 * random.uniform()));
  }
  return {.name = "waves", .image = image};
}

double mean_sample_error(const Image& a, const Image& b) {
  double sum = 0;
  for (std::size_t at = 0; at < a.samples.size(); ++at)
    sum += std::abs(a.samples[at] - b.samples.at(at));
  return sum / a.samples.size();
}

class LossyStoredFile : public testing::TestWithParam<std::pair<SourceFormat, ImageFormat>> {};

TEST_P(LossyStoredFile, IsReadBackCloseToThePictureAtAnySize) {
  for (const Source& source :
       {wavy_source(1, 1, 3), wavy_source(33, 19, 1), wavy_source(19, 33, 3)}) {
    const StoredFile file = make_stored_file(source, GetParam().first, 97);
    EXPECT_EQ(image_format(file.bytes), GetParam().second);
    const Image image = decode_image(file.bytes, "stored");
    ASSERT_EQ(image.width, source.image->width);
    ASSERT_EQ(image.channels, source.image->channels);
    EXPECT_LT(mean_sample_error(image, *source.image), 10);
  }
}

TEST_P(LossyStoredFile, MeetsARateFromBelowAtAQualityThatGivesItAgain) {
  const Source source = wavy_source(96, 64, 3);
  const StoredFile file =
      stored_file_for(source, GetParam().first, {.rate_nt_per_pixel = 1500.0 / (96 * 64)},
                      [](ByteView bytes) { return static_cast<double>(bytes.size()); });
  EXPECT_LE(file.bytes.size(), 1500);
  EXPECT_GE(file.bytes.size(), 1350);
  EXPECT_EQ(as_text(make_stored_file(source, GetParam().first, file.quality).bytes),
            as_text(file.bytes));
}

INSTANTIATE_TEST_SUITE_P(All, LossyStoredFile,
                         testing::Values(std::pair(SourceFormat::kAvif, ImageFormat::kAvif),
                                         std::pair(SourceFormat::kJpegXl, ImageFormat::kJpegXl),
                                         std::pair(SourceFormat::kJpeg2000, ImageFormat::kJpeg2000),
                                         std::pair(SourceFormat::kJpeg, ImageFormat::kJpeg)));

TEST(StoredFile, LosslessKeepsEverySampleAndRawIsNoCopy) {
  for (const int channels : {1, 3}) {
    const Source source = wavy_source(21, 13, channels);
    EXPECT_EQ(decode_image(make_stored_file(source, SourceFormat::kLossless, {}).bytes, "stored"),
              source.image);
  }
  const Source bytes = load_source("random:100");
  EXPECT_EQ(make_stored_file(bytes, SourceFormat::kRaw, {}).bytes.data(), bytes.file.data());
  EXPECT_THROW(std::ignore = make_stored_file(bytes, SourceFormat::kAvif, {}), DataError);
}

TEST(StoredFile, JpegXlIsTheSameOnAnyNumberOfThreads) {
  const Image image = *wavy_source(520, 40, 3).image;
  Bytes alone;
  with_threads(1, [&] { alone = make_jpeg_xl(image, 80); });
  with_threads(3, [&] { EXPECT_EQ(make_jpeg_xl(image, 80), alone); });
}

TEST(StoredFile, ATargetOutOfReachGivesTheNearestWithANote) {
  const Source source = wavy_source(32, 32, 3);
  const auto at_rate = [&](double rate) {
    return stored_file_for(source, SourceFormat::kJpeg, {.rate_nt_per_pixel = rate},
                           [](ByteView file) { return 5.0 * file.size(); });
  };
  EXPECT_EQ(at_rate(0.01).quality, 1);
  EXPECT_THAT(at_rate(0.01).note, testing::HasSubstr("out of reach; the lowest"));
  EXPECT_EQ(at_rate(100).quality, 100);
  EXPECT_THAT(at_rate(100).note, testing::HasSubstr("out of reach; the highest"));
  EXPECT_EQ(at_rate(3).note, "");
}

StepSearch search_of_64_steps(double limit, std::function<double(int)> cost) {
  StepSearch search{.limit = limit, .cost = std::move(cost)};
  for (int step = 0; step < 64; ++step) search.expected_log_cost.push_back(0.07 * step);
  return search;
}

TEST(StepSearch, AgreesWithTryingEveryStepAndNeedsFewTries) {
  const auto cost = [](int step) { return 3 * std::exp(0.06 * step); };
  for (double limit = 2; limit < 200; limit *= 1.09) {
    int expected = -1;
    while (expected < 63 && cost(expected + 1) <= limit) ++expected;
    int tries = 0;
    const StepSearch search =
        search_of_64_steps(limit, [&](int step) { return ++tries, cost(step); });
    with_threads(1, [&] { EXPECT_EQ(highest_step_within(search), expected); });
    EXPECT_LE(tries, 4);
  }
}

TEST(StepSearch, ErraticCostsGiveOneAnswerOnAnyNumberOfThreads) {
  const auto cost = [](int step) { return 10.0 + step + mix64(step) % 20; };
  for (double limit = 15; limit < 90; limit += 3) {
    const StepSearch search = search_of_64_steps(limit, cost);
    int alone = 0;
    with_threads(1, [&] { alone = highest_step_within(search); });
    with_threads(2, [&] { EXPECT_EQ(highest_step_within(search), alone); });
    EXPECT_LE(cost(alone), limit);
    EXPECT_TRUE(alone == 63 || cost(alone + 1) > limit);
  }
}

TEST(StepSearch, AStepThatWasTriedOnlyInAdvanceCannotFailIt) {
  std::atomic<bool> tried_in_advance = false;
  const auto cost = [&](int step) {
    if (step == 1) {
      tried_in_advance = true;
      throw DataError("too large");
    }
    for (int wait = 0; wait < 2000 && !tried_in_advance; ++wait)
      std::this_thread::sleep_for(std::chrono::milliseconds(1));
    return 1.0;
  };
  const StepSearch search{{-1, 1}, 1, 0.1, cost};
  with_threads(2, [&] { EXPECT_EQ(highest_step_within(search), 0); });
}

}  // namespace
}  // namespace jdna
