#include <gmock/gmock.h>
#include <hwy/targets.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "codec/transforms/colour.hpp"
#include "codec/transforms/dct.hpp"
#include "codec/transforms/picture_planes.hpp"
#include "codec/transforms/zigzag.hpp"
#include "core/random.hpp"

namespace jdna {
namespace {

/// Runs each test on the best instruction set, and on the baseline.
class PictureTransforms : public ::testing::TestWithParam<bool> {
 protected:
  void SetUp() override { hwy::SetSupportedTargetsForTest(GetParam() ? HWY_STATIC_TARGET : 0); }
  void TearDown() override { hwy::SetSupportedTargetsForTest(0); }

  Bytes noise(std::size_t size) {
    Bytes samples(size);
    for (std::uint8_t& sample : samples) sample = random_.below(256);
    return samples;
  }

  QuantiserSteps uneven_steps(double smallest) {
    QuantiserSteps steps;
    for (double& step : steps) step = smallest * (1 + 9 * random_.uniform());
    return steps;
  }

  Random random_{Seed{}, "picture transforms"};
};

INSTANTIATE_TEST_SUITE_P(BothPaths, PictureTransforms, ::testing::Bool());

/// The weight of a sample in a coefficient, straight from the definition.
double plain_dct_weight(std::size_t coefficient, std::size_t sample) {
  const auto factor = [](std::size_t u, std::size_t x) {
    return std::sqrt(u == 0 ? 0.125 : 0.25) * std::cos((2 * x + 1) * u * std::numbers::pi / 16);
  };
  return factor(coefficient / 8, sample / 8) * factor(coefficient % 8, sample % 8);
}

TEST_P(PictureTransforms, ColourIsThePlainFixedPointFormula) {
  const auto clamped = [](int value) { return std::clamp(value, 0, 255); };
  constexpr std::size_t kPixels = 100'003;
  Bytes triples = noise(3 * kPixels);
  for (int corner = 0; corner < 24; ++corner)
    triples[corner] = corner / 3 >> corner % 3 & 1 ? 255 : 0;
  std::array<Bytes, 3> rows = {Bytes(kPixels), Bytes(kPixels), Bytes(kPixels)};
  const YCbCrRows starts = {rows[0].data(), rows[1].data(), rows[2].data()};

  rgb_row_to_ycbcr(triples.data(), kPixels, starts);
  for (std::size_t x = 0; x < kPixels; ++x) {
    const int r = triples[3 * x];
    const int b = triples[3 * x + 2];
    const int y = (4899 * r + 9617 * triples[3 * x + 1] + 1868 * b + 8192) >> 14;
    ASSERT_EQ(rows[0][x], y);
    ASSERT_EQ(rows[1][x], clamped(128 + ((9241 * (b - y) + 8192) >> 14)));
    ASSERT_EQ(rows[2][x], clamped(128 + ((11682 * (r - y) + 8192) >> 14)));
    for (std::size_t plane = 0; plane < 3; ++plane) rows[plane][x] = triples[3 * x + plane];
  }

  ycbcr_row_to_rgb(starts, kPixels, triples.data());
  for (std::size_t x = 0; x < kPixels; ++x) {
    const int y = rows[0][x];
    const int b = rows[1][x] - 128;
    const int r = rows[2][x] - 128;
    ASSERT_EQ(triples[3 * x], clamped(y + ((22987 * r + 8192) >> 14)));
    ASSERT_EQ(triples[3 * x + 1], clamped(y + ((-5636 * b - 11698 * r + 8192) >> 14)));
    ASSERT_EQ(triples[3 * x + 2], clamped(y + ((29049 * b + 8192) >> 14)));
  }
}

TEST_P(PictureTransforms, ForwardDctIsTheDefinitionInDoublePrecision) {
  for (int round = 0; round < 40; ++round) {
    const Bytes samples = noise(kBlockArea);
    // With steps this fine, single precision alone would round some quotients the wrong way.
    const QuantiserSteps steps = uneven_steps(round % 2 == 0 ? 0.04 : 3);
    CoefficientBlock block;
    BlockSpectrum spectrum;
    CoefficientBlock from_spectrum;
    forward_dct(samples.data(), steps, {&block, 1});
    forward_dct(samples.data(), {&spectrum, 1});
    quantise_spectra({&spectrum, 1}, steps, {&from_spectrum, 1});
    for (std::size_t at = 0; at < kBlockArea; ++at) {
      double sum = 0;
      for (std::size_t x = 0; x < kBlockArea; ++x)
        sum += plain_dct_weight(at, x) * (samples[x] - 128);
      ASSERT_EQ(block[at], std::nearbyint(sum / steps[at]));
      ASSERT_NEAR(spectrum[at], sum, 1e-3);
      ASSERT_NEAR(from_spectrum[at], sum / steps[at], 0.53);
    }
  }
}

TEST_P(PictureTransforms, ForwardDctRoundsTiesToEvenAndNearTiesToTheNearest) {
  const auto dc_of = [](std::uint8_t level, double step) {
    QuantiserSteps steps;
    steps.fill(step);
    CoefficientBlock block;
    forward_dct(Bytes(kBlockArea, level).data(), steps, {&block, 1});
    return block[0];
  };
  EXPECT_EQ(dc_of(128 + 5, 16), 2);  // The DC is 8 times the level.
  EXPECT_EQ(dc_of(128 + 7, 16), 4);
  EXPECT_EQ(dc_of(128 - 1, 16), 0);
  EXPECT_EQ(dc_of(128 + 5, 16 - 1e-10), 3);
}

TEST_P(PictureTransforms, InverseDctIsTheDefinition) {
  for (int round = 0; round < 40; ++round) {
    const QuantiserSteps steps = uneven_steps(1);
    CoefficientBlock block{};
    for (std::size_t at = 0; at < kBlockArea; ++at) {
      if (at == 0 || random_.chance(round / 80.0)) block[at] = random_.below(101) - 50;
    }
    Bytes samples(kBlockArea);
    inverse_dct({&block, 1}, steps, samples.data());
    for (std::size_t x = 0; x < kBlockArea; ++x) {
      double sum = 0;
      for (std::size_t at = 0; at < kBlockArea; ++at) {
        sum += plain_dct_weight(at, x) * block[at] * steps[at];
      }
      ASSERT_EQ(samples[x], std::clamp(std::nearbyint(sum) + 128, 0.0, 255.0));
    }
  }
}

TEST_P(PictureTransforms, MasksFollowTheZigzagScan) {
  EXPECT_THAT(std::span(kZigzagScan).first(10),
              ::testing::ElementsAre(0, 1, 8, 16, 9, 2, 3, 10, 17, 24));  // ITU-T T.81, figure 5.
  for (int round = 0; round < 100; ++round) {
    const std::uint64_t expected = random_.next() & random_.next();
    CoefficientBlock block{};
    for (std::size_t at = 0; at < kBlockArea; ++at)
      block[kZigzagScan[at]] = (expected >> at & 1) * -256;
    std::uint64_t mask = 0;
    zigzag_masks({&block, 1}, {&mask, 1});
    ASSERT_EQ(mask, expected);
  }
}

TEST_P(PictureTransforms, EachPixelOfAnOddSizeGetsTheChromaOfItsCellsCorner) {
  QuantiserSteps finest;
  finest.fill(0.05);
  const std::vector<QuantiserSteps> steps(3, finest);
  for (int digit = 0; digit < 5; ++digit) {
    for (const auto& [width, height] : {std::pair(1, 1), {19, 19}, {33, 7}, {6, 81}}) {
      const auto sampling = static_cast<ChromaSampling>(digit);
      const Image image{width, height, 3, noise(3 * width * height)};
      Image expected = image;
      for (int at = 0; at < width * height; ++at) {
        const auto [columns, rows] = sampling_steps(sampling);
        const int corner = at / width / rows * rows * width + at % width / columns * columns;
        std::array<std::uint8_t, 5> levels{};
        rgb_row_to_ycbcr(&image.samples[3 * at], 1, {&levels[0], &levels[3], &levels[3]});
        rgb_row_to_ycbcr(&image.samples[3 * corner], 1, {&levels[4], &levels[1], &levels[2]});
        ycbcr_row_to_rgb({&levels[0], &levels[1], &levels[2]}, 1, &expected.samples[3 * at]);
      }
      EXPECT_EQ(to_picture(to_coefficients(image, sampling, steps), steps,
                           PictureFormat::of(image, sampling)),
                expected)
          << width << "x" << height << " at sampling " << digit;
    }
  }
}

}  // namespace
}  // namespace jdna
