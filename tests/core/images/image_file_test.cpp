#include "core/images/image_file.hpp"

#include <gmock/gmock.h>

#include <array>
#include <map>

#include "core/error.hpp"
#include "core/images/jpeg_library.hpp"
#include "core/images/orientation.hpp"
#include "core/images/samples.hpp"
#include "core/random.hpp"
#include "tests/support/files.hpp"

namespace jdna {
namespace {

using std::string_literals::operator""s;
using testing::ElementsAre;
using testing::HasSubstr;

Image noisy_image(int width, int height, int channels) {
  Random random({}, "image");
  Image image{.width = width, .height = height, .channels = channels};
  image.samples.resize(image.pixels() * channels);
  for (std::uint8_t& sample : image.samples) sample = static_cast<std::uint8_t>(random.next());
  return image;
}

std::string gray_jpeg(Image image, bool progressive) {
  JpegOutput jpeg("test");
  jpeg->image_width = image.width;
  jpeg->image_height = image.height;
  jpeg->input_components = 1;
  jpeg->in_color_space = JCS_GRAYSCALE;
  jpeg_set_defaults(jpeg.get());
  if (progressive) jpeg_simple_progression(jpeg.get());
  jpeg_start_compress(jpeg.get(), TRUE);
  for (int y = 0; y < image.height; ++y) {
    JSAMPROW row = &image.samples[y * image.width];
    jpeg_write_scanlines(jpeg.get(), &row, 1);
  }
  return std::string(as_text(jpeg.finish()));
}

Image image_from(std::string_view file) { return decode_image(as_byte_view(file), "picture"); }

std::string image_refusal(std::string_view file) {
  try {
    return "accepted " + std::to_string(image_from(file).width);
  } catch (const DataError& error) {
    return error.what();
  }
}

TEST(ImageFile, WhatIsWrittenIsReadBackAtOddSizes) {
  const test::ScratchFolder folder;
  for (const Image& image : {noisy_image(1, 1, 1), noisy_image(1, 3, 3), noisy_image(19, 300, 1),
                             noisy_image(77, 19, 3)}) {
    for (const char* name : {"a.png", "a.PPM", "a.pgm"}) {
      write_image(folder.path(name), image);
      EXPECT_EQ(read_image(folder.path(name)), image);
    }
  }
}

TEST(ImageFile, EveryVariantOfPnmIsScaledToEightBits) {
  EXPECT_THAT(image_from("P1\n3 1\n10 1").samples, ElementsAre(0, 255, 0));
  EXPECT_THAT(image_from("P4 2 2\n\x80\x40").samples, ElementsAre(0, 255, 255, 0));
  EXPECT_THAT(image_from("P2\r\n# note\r\n3 1 15\r\n0 7 15").samples, ElementsAre(0, 119, 255));
  EXPECT_THAT(image_from("P3 1 1 255 1 2 3").samples, ElementsAre(1, 2, 3));
  EXPECT_THAT(image_from("P5 2 1 255\n\n ").samples, ElementsAre(10, 32));
  EXPECT_THAT(image_from("P5 2 1 65535\n\x00\x81\xff\xff"s).samples, ElementsAre(1, 255));
}

TEST(ImageFile, OrientationsAreThoseOfExif) {
  const Image stored{.width = 3, .height = 2, .channels = 1, .samples = {1, 2, 3, 4, 5, 6}};
  const std::array<Bytes, 8> shown = {{{1, 2, 3, 4, 5, 6},
                                       {3, 2, 1, 6, 5, 4},
                                       {6, 5, 4, 3, 2, 1},
                                       {4, 5, 6, 1, 2, 3},
                                       {1, 4, 2, 5, 3, 6},
                                       {4, 1, 5, 2, 6, 3},
                                       {6, 3, 5, 2, 4, 1},
                                       {3, 6, 2, 5, 1, 4}}};
  for (int orientation = 1; orientation <= 8; ++orientation) {
    EXPECT_EQ(turned_upright(stored, orientation).samples, shown[orientation - 1]);
    EXPECT_EQ(turned_upright(stored, orientation).width, orientation < 5 ? 3 : 2);
  }
}

TEST(ImageFile, RefusalsNameTheirCause) {
  const std::string jpeg = gray_jpeg(noisy_image(32, 32, 1), false);
  const std::string png(as_text(encode_png(noisy_image(32, 32, 3))));
  const auto with_frame = [&](std::size_t offset, std::string_view bytes) {
    return std::string(jpeg).replace(jpeg.find("\xff\xc0") + offset, bytes.size(), bytes);
  };
  const std::map<std::string, std::string> faults = {
      {"", "is empty"},
      {"GIF89a", "is GIF"},
      {"P6 is a vitamin", "not a picture"},
      {"P6 0 1 255\n", "no pixels"},
      {"P6 2 2 255\nabc", "cut off"},
      {"P2 1 1 7 8", "above the stated maximum"},
      {"P6 65536 1 255\n", "past the limit"},
      {"P6 20000 20000 255\n", "past the limit"},
      {png.substr(0, png.size() - 12), "cut off"},
      {png.substr(0, 99) + "damage" + png.substr(105), "damaged"},
      {jpeg.substr(0, jpeg.size() - 40), "cut off"},
      {with_frame(1, "\xc5"), "hierarchical JPEG"},
      {with_frame(1, "\xc3"), "lossless JPEG"},
      {with_frame(4, "\x0c"), "12-bit JPEG"},
      {with_frame(5, "\xf0\xf0\xf0\xf0"), "past the limit"}};
  for (const auto& [file, message] : faults) EXPECT_THAT(image_refusal(file), HasSubstr(message));
}

TEST(ImageFile, SalvageKeepsWhatComesBeforeTheDamage) {
  const Image image = noisy_image(32, 64, 1);
  for (const std::string& file :
       {gray_jpeg(image, false), std::string(as_text(encode_png(image)))}) {
    const auto salvaged = salvage_image(as_byte_view(file).first(file.size() * 3 / 4));
    ASSERT_TRUE(salvaged);
    const Bytes whole = image_from(file).samples;
    EXPECT_TRUE(std::equal(whole.begin(), whole.begin() + 32 * 24, salvaged->samples.begin()));
    EXPECT_EQ(salvaged->samples.back(), 128);
  }
  EXPECT_FALSE(salvage_image(as_byte_view("\xff\xd8\xff junk")));
}

TEST(ImageFile, SalvageShowsTheScansBeforeABrokenOne) {
  std::string file = gray_jpeg(noisy_image(32, 32, 1), true);
  const std::size_t last_scan = file.rfind("\xff\xda");
  const Image earlier_scans = image_from(file.substr(0, last_scan) + "\xff\xd9");
  file[last_scan + 5] = 77;  // No such component.
  EXPECT_THAT(image_refusal(file), HasSubstr("damaged"));
  EXPECT_EQ(salvage_image(as_byte_view(file)), earlier_scans);
}

TEST(ImageFile, DamageGivesAWholePictureOrNone) {
  const Image image = noisy_image(24, 24, 1);
  const std::array<std::string, 4> files = {gray_jpeg(image, false), gray_jpeg(image, true),
                                            std::string(as_text(encode_png(image))),
                                            "P2 2 2 255 1 2 3 4"};
  Random random({}, "damage");
  int salvaged_count = 0;
  for (std::size_t round = 0; round < 800; ++round) {
    std::string file = files[round % files.size()];
    for (int edit = 0; edit < 2; ++edit)
      file[random.below(file.size())] = static_cast<char>(random.next());
    const auto salvaged = salvage_image(as_byte_view(file));
    if (!salvaged) continue;
    ++salvaged_count;
    ASSERT_EQ(salvaged->samples.size(), salvaged->pixels() * salvaged->channels);
  }
  EXPECT_GT(salvaged_count, 200);
}

// Every published result on the samples depends on these pixels.
TEST(Samples, NeverChange) {
  std::vector<std::uint64_t> hashes;
  for (const std::string& name : sample_names()) {
    const Image image = sample_picture(name).value();
    EXPECT_EQ(std::pair(image.width, image.height), std::pair(384, 256));
    hashes.push_back(hash_bytes(image.samples));
  }
  EXPECT_THAT(hashes,
              ElementsAre(3301790432858127306U, 10887847627383799700U, 6208239216256430743U));
  EXPECT_FALSE(sample_picture("other"));
}

}  // namespace
}  // namespace jdna
