#include <gtest/gtest.h>

#include <algorithm>
#include <utility>

#include "metrics/measures/vmaf/features.hpp"
#include "metrics/picture.hpp"
#include "tests/metrics/plain_metrics.hpp"
#include "tests/metrics/test_pictures.hpp"

namespace jdna {
namespace {

struct TwinPair {
  explicit TwinPair(Image image)
      : reference(std::move(image)), distorted(test::spoilt_picture(reference, 12)) {}

  void expect_near(std::string_view metric, double expected) const {
    EXPECT_NEAR(test::score_of(metric, reference, distorted).value(), expected, 1e-5 * expected)
        << metric << " at " << reference.width << "x" << reference.height;
  }

  Image reference;
  Image distorted;
  quality::Picture x{reference};
  quality::Picture y{distorted};
  plain::Field plain_x{x.y};
  plain::Field plain_y{y.y};
};

TEST(MetricTwins, MsSsim) {
  for (const Image& image : {test::busy_picture(161, 174), test::drawn_picture(170, 163)}) {
    const TwinPair pair(image);
    pair.expect_near("ms_ssim", plain::ms_ssim(pair.plain_x, pair.plain_y));
  }
}

// In flat areas, rounding noise that passed for structure would change the weights.
TEST(MetricTwins, IwSsim) {
  for (const Image& image : {test::busy_picture(161, 174), test::drawn_picture(170, 163)}) {
    const TwinPair pair(image);
    pair.expect_near("iw_ssim", plain::iw_ssim(pair.plain_x, pair.plain_y));
  }
}

TEST(MetricTwins, Vif) {
  for (const Image& image : {test::busy_picture(41, 42), test::drawn_picture(150, 91)}) {
    const TwinPair pair(image);
    pair.expect_near("vif", plain::vif(pair.plain_x, pair.plain_y));
  }
}

TEST(MetricTwins, Nlpd) {
  for (const Image& image : {test::busy_picture(65, 66), test::drawn_picture(150, 91)}) {
    const TwinPair pair(image);
    pair.expect_near("nlpd", plain::nlpd(pair.plain_x, pair.plain_y));
  }
}

TEST(MetricTwins, Fsim) {
  for (const Image& image : {test::busy_picture(37, 30), test::busy_picture(24, 33)}) {
    const TwinPair pair(image);
    pair.expect_near("fsim", plain::fsim(pair.reference, pair.distorted));
  }
}

// A side of 401 is reduced by blocks of 2, which undoes the doubling and drops the odd line.
TEST(MetricTwins, FsimOfALargePictureIsThatOfItsBlocks) {
  const auto doubled = [](const Image& image) {
    Image large{2 * image.width + 1, 2 * image.height + 1, 3};
    large.samples.resize(3 * large.pixels());
    for (int y = 0; y + 1 < large.height; ++y) {
      for (int x = 0; x + 1 < large.width; ++x) {
        std::copy_n(&image.samples[3 * (y / 2 * image.width + x / 2)], 3,
                    &large.samples[3 * (y * large.width + x)]);
      }
    }
    return large;
  };
  const TwinPair pair(test::busy_picture(210, 200));
  pair.expect_near(
      "fsim", test::score_of("fsim", doubled(pair.reference), doubled(pair.distorted)).value());
}

TEST(MetricTwins, VmafFeatures) {
  for (const Image& image : {test::busy_picture(33, 36), test::busy_picture(134, 75)}) {
    const TwinPair pair(image);
    const auto fidelity = quality::VmafFidelity(pair.x.y).of(pair.y.y);
    const auto expected = plain::vmaf_fidelity(pair.plain_x, pair.plain_y);
    for (int scale = 0; scale < 4; ++scale) EXPECT_NEAR(fidelity[scale], expected[scale], 2e-5);
    EXPECT_NEAR(quality::VmafDetail(pair.x.y).of(pair.y.y),
                plain::vmaf_detail(pair.plain_x, pair.plain_y), 2e-5);
  }
}

}  // namespace
}  // namespace jdna
