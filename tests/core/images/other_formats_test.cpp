#include <gmock/gmock.h>

#include <cstdlib>

#include "core/error.hpp"
#include "core/files/input_file.hpp"
#include "core/images/image_file.hpp"
#include "core/images/orientation.hpp"
#include "core/random.hpp"
#include "tests/support/files.hpp"

namespace jdna {
namespace {

// The files with 16 bits hold 257 times this, less 100; the gray ones hold its red.
Image ramp_pattern(int channels) {
  Image image{.width = 19, .height = 11, .channels = channels};
  for (int y = 0; y < image.height; ++y) {
    for (int x = 0; x < image.width; ++x) {
      image.samples.push_back(static_cast<std::uint8_t>(40 + 10 * x));
      if (channels == 1) continue;
      image.samples.push_back(static_cast<std::uint8_t>(30 + 20 * y));
      image.samples.push_back(static_cast<std::uint8_t>(200 - 5 * x - 3 * y));
    }
  }
  return image;
}

Bytes ramp_file(const std::string& name) {
  return read_bytes(test::source_path("tests/core/images/pictures/" + name));
}

TEST(OtherFormats, LosslessFilesGiveThePatternWhateverTheirAlphaAndDepth) {
  for (const char* name : {"rgb.jp2", "alpha.jp2", "deep.jp2", "rgb.jxl", "alpha.jxl", "deep.jxl",
                           "rgb.avif", "alpha.avif"})
    EXPECT_EQ(decode_image(ramp_file(name), name).samples, ramp_pattern(3).samples) << name;
  for (const char* name : {"gray.j2k", "gray.jxl", "gray.avif"})
    EXPECT_EQ(decode_image(ramp_file(name), name), ramp_pattern(1)) << name;
}

// A quarter anticlockwise and then mirrored from left to right is orientation 7.
TEST(OtherFormats, AvifIsTurnedUpright) {
  EXPECT_EQ(decode_image(ramp_file("turned.avif"), "turned"), turned_upright(ramp_pattern(3), 7));
}

TEST(OtherFormats, LossyJpegXlWithAProfileIsNotLeftInLinearLight) {
  const Bytes decoded = decode_image(ramp_file("lossy_icc.jxl"), "lossy").samples;
  const Bytes pattern = ramp_pattern(3).samples;
  ASSERT_EQ(decoded.size(), pattern.size());
  int total_error = 0;
  for (std::size_t at = 0; at < pattern.size(); ++at)
    total_error += std::abs(decoded[at] - pattern[at]);
  EXPECT_LT(total_error, 3 * std::ssize(pattern));  // In linear light it is about 60 a sample.
}

TEST(OtherFormats, JpegXlInCmykIsRefusedByName) {
  EXPECT_THAT([] { static_cast<void>(decode_image(ramp_file("black.jxl"), "black")); },
              testing::ThrowsMessage<DataError>(testing::HasSubstr("CMYK")));
}

TEST(OtherFormats, CutOffFilesAreRefused) {
  for (const char* name : {"rgb.jp2", "gray.j2k", "rgb.jxl", "rgb.avif"}) {
    const Bytes file = ramp_file(name);
    for (const std::size_t kept : {std::size_t{16}, file.size() / 2, file.size() - 8})
      EXPECT_THROW(static_cast<void>(decode_image(ByteView(file).first(kept), name)), DataError)
          << name;
  }
}

TEST(OtherFormats, DamageGivesAWholePictureOrNone) {
  Random random({}, "damage");
  int salvaged_count = 0;
  for (const char* name : {"rgb.jp2", "gray.j2k", "rgb.jxl", "lossy_icc.jxl", "rgb.avif"}) {
    const Bytes whole = ramp_file(name);
    for (int round = 0; round < 60; ++round) {
      Bytes file = whole;
      file[random.below(file.size())] = static_cast<std::uint8_t>(random.next());
      const auto salvaged = salvage_image(file);
      if (!salvaged) continue;
      ++salvaged_count;
      ASSERT_EQ(salvaged->samples.size(), salvaged->pixels() * salvaged->channels);
    }
  }
  EXPECT_GT(salvaged_count, 30);
}

}  // namespace
}  // namespace jdna
