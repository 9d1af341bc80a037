#include <gmock/gmock.h>

#include "codec/jpegdna/transcoder/jpeg_parts.hpp"
#include "codec/sources/picture_encoders.hpp"
#include "core/error.hpp"
#include "core/files/input_file.hpp"
#include "core/images/image_file.hpp"
#include "tests/codec/jpegdna/jpegdna_test_support.hpp"
#include "tests/support/files.hpp"

namespace jdna::jpegdna {
namespace {

using ::testing::HasSubstr;

Pool transcoded(const Bytes& file, CodecSettings settings = {}) {
  settings.codec.name = kTranscodeCodecName;
  return encode({.name = "in.jpg", .file = file}, settings).strands;
}

/// A JPEG of any shape, with sparse coefficients that have every length of zero run.
JpegParts random_jpeg(Random& random) {
  const auto from_one_to = [&](int most) {
    return static_cast<std::uint8_t>(1 + random.below(most));
  };
  JpegFrame frame{.width = from_one_to(70),
                  .height = from_one_to(70),
                  .progressive = random.chance(0.5),
                  .arithmetic = random.chance(0.3),
                  .restart_interval = static_cast<std::uint16_t>(random.below(3))};
  const std::uint8_t components = from_one_to(4);
  frame.colour_space = std::array<std::uint8_t, 5>{0, 1, 0, 3, 4}[components];
  for (std::uint8_t id = 1; id <= components; ++id) {
    frame.components.push_back(
        {id, from_one_to(4), from_one_to(4), static_cast<std::uint8_t>(random.below(4))});
    for (std::uint16_t& step : frame.tables[frame.components.back().table].emplace()) {
      step = 1 + random.below(frame.progressive ? 1000 : 255);
    }
  }
  JpegParts parts{frame};
  for (const PlaneShape& shape : frame.planes()) {
    for (CoefficientBlock& block : parts.planes.emplace_back(shape).blocks) {
      for (std::int16_t& value : block) value = random.chance(0.05) ? random.below(2047) - 1023 : 0;
    }
  }
  // A comment, an APP5 segment, the end of the image, and a trailer.
  parts.metadata = {0xff, 0xfe, 0, 4, 'h', 'i', 0xff, 0xe5, 0, 3, from_one_to(255), 0xff, 0xd9, 7};
  return parts;
}

TEST(JpegDnaTranscode, GivesBackCoefficientsTablesAndMetadataOfAnyJpeg) {
  Random random(Seed{}, "random JPEG files");
  for (int round = 0; round < 60; ++round) {
    const JpegParts parts = random_jpeg(random);
    CodecSettings settings{.strand = {100 + static_cast<int>(random.below(201))}};
    if (round % 2 == 0) settings.strand.primers = primer_presets()[1].primers;
    if (round % 3 == 0) settings.codec.jpegdna.codebook = Codebook::kPaircode;
    if (round % 5 == 0) settings.codec.jpegdna.frequencies = kDefaultFrequencies;
    const Decoded decoded = decode(as_estimates(transcoded(join_jpeg(parts, "in"), settings)), {});
    EXPECT_TRUE(decoded.complete) << decoded.note;
    EXPECT_EQ(decoded.codec, kTranscodeCodecName);
    EXPECT_TRUE(split_jpeg(decoded.file.value(), "out") == parts) << round;
  }
}

TEST(JpegDnaTranscode, IsLosslessForTheFilesOfOtherPrograms) {
  JDNA_NEEDS_DATA();
  int files = 0;
  for (const auto& entry : std::filesystem::directory_iterator(test::data_path("formats/jpeg"))) {
    const std::string name = entry.path().string();
    if (name.find("x12_") != std::string::npos) continue;
    const Bytes file = read_bytes(name);
    const Bytes back = decode_strands(transcoded(file)).file.value();
    EXPECT_TRUE(split_jpeg(back, name) == split_jpeg(file, name)) << name;
    EXPECT_TRUE(decode_image(back, name) == decode_image(file, name)) << name;
    ++files;
  }
  EXPECT_GT(files, 10);
}

TEST(JpegDnaTranscode, RefusesByNameWhatLibjpegCannotRead) {
  const Bytes good = make_jpeg(wavy_picture(16, 16), 75);
  const std::size_t frame = as_text(good).find("\xff\xc0");
  const auto refusal = [&](std::size_t at, std::uint8_t byte) -> std::string {
    Bytes file = good;
    file[at] = byte;
    try {
      transcoded(file);
    } catch (const DataError& error) {
      return error.what();
    }
    return "";
  };
  EXPECT_THAT(refusal(frame + 4, 12), ::testing::ContainsRegex("in.jpg.*12-bit.*goldman"));
  EXPECT_THAT(refusal(frame + 1, 0xc5), ::testing::ContainsRegex("hierarchical.*goldman"));
  EXPECT_THROW(transcoded({good.begin(), good.end() - 20}), DataError);
  EXPECT_THROW(transcoded({}), DataError);
}

TEST(JpegDnaTranscode, KeepsThePictureWithoutItsMetadataAndMendsItsTables) {
  const Bytes file = make_jpeg(wavy_picture(64, 48), 75);
  Pool pool = transcoded(file);
  const std::size_t tables = index_of(pool, Kind::kTables);
  pool[tables] = substituted(pool[tables], 40);
  const Decoded decoded = decode_strands(without(pool, index_of(pool, Kind::kMetadata)));
  EXPECT_FALSE(decoded.complete);
  EXPECT_EQ(decoded.note, "the JPEG's metadata is lost");
  EXPECT_TRUE(decode_image(decoded.file.value(), "out") == decode_image(file, "in"));
  EXPECT_THAT(decode_strands(without(pool, tables)).note, HasSubstr("tables are missing"));
}

TEST(JpegDnaTranscode, GivesAJpegAfterALostDataStrand) {
  const Bytes file = make_jpeg(wavy_picture(190, 160), 75);
  const Pool pool = transcoded(file);
  const Decoded decoded = decode_strands(without(pool, index_of(pool, Kind::kData, 30)));
  EXPECT_FALSE(decoded.complete);
  EXPECT_LT(share_changed(decode_image(decoded.file.value(), "out"), decode_image(file, "in")),
            0.1);
}

TEST(JpegDnaReencode, IsJpegDnaAtTheAlphaOfTheTables) {
  // libjpeg scales the tables of alpha 1 by 50 / quality below 50, and by 2 - quality / 50 above.
  for (const auto& [quality, alpha] : {std::pair(10, 5.0), {25, 2.0}, {50, 1.0}, {90, 0.2}}) {
    const Bytes file = make_jpeg(wavy_picture(40, 24), quality);
    const Encoded encoded = encode({.file = file}, {.codec = {.name = "jpegdna-reencode"}});
    EXPECT_NEAR(encoded.quality.value(), alpha, alpha / 100);
    EXPECT_EQ(encoded.strands, pool_of(decode_image(file, "in"), at_alpha(*encoded.quality)));
  }
}

TEST(JpegDnaOfJpeg, MakesAJpegOfAnyOtherPictureWithinTheTargetRate) {
  const Source source{.image = wavy_picture(256, 192, 3, 40)};
  for (const char* name : {"jpegdna-transcode", "jpegdna-reencode"}) {
    const Encoded encoded = encode(source, {.codec = {.name = name, .rate_nt_per_pixel = 1}});
    const double rate = 200.0 * encoded.strands.size() / source.image->pixels();
    EXPECT_LE(rate, 1) << name;
    EXPECT_GT(rate, 0.9) << name;
    EXPECT_EQ(encode(source, {.codec = {.name = name, .quality = encoded.quality}}).strands,
              encoded.strands);
  }
}

}  // namespace
}  // namespace jdna::jpegdna
