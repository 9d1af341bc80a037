#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>

#include "codec/anchors/description.hpp"
#include "codec/anchors/strand_format.hpp"
#include "codec/codec.hpp"
#include "core/error.hpp"
#include "core/files/sequence_file.hpp"
#include "core/random.hpp"
#include "tests/support/files.hpp"

namespace jdna::anchors {
namespace {

using testing::HasSubstr;

class ByteAnchor : public testing::TestWithParam<const char*> {
 protected:
  ByteAnchor() { settings.codec.name = GetParam(); }

  [[nodiscard]] Pool pool_of(const Bytes& file) const {
    return encode({.name = "file", .file = file}, settings).strands;
  }

  /// Each bit is set with the given chance, so that small chances give skewed counts.
  Bytes random_file(std::size_t size, double ones = 0.5) {
    Bytes file(size);
    for (std::uint8_t& byte : file) {
      for (int bit = 0; bit < 8; ++bit) byte = byte << 1 | random.chance(ones);
    }
    return file;
  }

  static Decoded decoded(const Pool& pool) { return decode(as_estimates(pool), {}); }

  static std::size_t wrong_bytes(const Bytes& a, const Bytes& b) {
    EXPECT_EQ(a.size(), b.size());
    std::size_t wrong = 0;
    for (std::size_t at = 0; at < std::min(a.size(), b.size()); ++at) wrong += a[at] != b[at];
    return wrong;
  }

  static void substitute(std::string& strand, std::size_t position) {
    strand[position] = kBases[(base_code(strand[position]) + 1) % 4];
  }

  CodecSettings settings;
  Random random{Seed{}, "byte anchors"};
};

TEST_P(ByteAnchor, RoundTripsAtEveryLengthInAnyOrderAndOrientation) {
  for (int length_nt = 100; length_nt <= 300; ++length_nt) {
    const std::size_t preset = random.below(3);
    settings.strand = {length_nt, preset == 2 ? Primers{} : primer_presets()[preset].primers};
    settings.codec.id = static_cast<int>(random.below(100));
    const Bytes file = random_file(random.below(2) ? random.below(3) : random.below(600),
                                   random.below(4) == 0 ? 0 : random.uniform());
    Pool pool = pool_of(file);
    for (std::string& strand : pool) {
      ASSERT_EQ(std::ssize(strand), length_nt);
      if (random.chance(0.5)) strand = reverse_complement(strand);
    }
    random.shuffle(pool);
    const Decoded result = decoded(pool);
    ASSERT_TRUE(result.complete) << length_nt << " nt: " << result.note;
    ASSERT_EQ(result.file, file);
    ASSERT_EQ(result.codec, GetParam());
    ASSERT_EQ(result.id, settings.codec.id);
  }
}

TEST_P(ByteAnchor, RoundTripsOnBothSidesOfAWiderOffset) {
  for (const std::size_t size : {59'049, 59'050}) {
    const Bytes file = random_file(size);
    EXPECT_EQ(decoded(pool_of(file)).file, file);
  }
}

TEST_P(ByteAnchor, ALostStrandCostsOnlyItsOwnBytes) {
  const Bytes file = random_file(3000);
  Pool pool = pool_of(file);
  pool.erase(pool.begin() + 30);
  const Decoded result = decoded(pool);
  EXPECT_FALSE(result.complete);
  EXPECT_THAT(result.note, HasSubstr("of 3000 bytes are missing"));
  EXPECT_THAT(wrong_bytes(result.file.value(), file),
              testing::AllOf(testing::Ge(27), testing::Le(37)));
}

TEST_P(ByteAnchor, ADamagedStrandStillGivesTheBytesBeforeItsError) {
  const Bytes file = random_file(3000);
  Pool pool = pool_of(file);
  substitute(pool[30], 170);
  const Decoded result = decoded(pool);
  EXPECT_FALSE(result.complete);
  EXPECT_THAT(result.note, HasSubstr("damaged strands"));
  EXPECT_LE(wrong_bytes(result.file.value(), file), 6);
}

TEST_P(ByteAnchor, AStrandThatStartsWithABothWaysRoundIsReadInEitherOrientation) {
  const Bytes file = random_file(3000);
  Pool pool = pool_of(file);
  pool[30].back() = 'T';
  EXPECT_EQ(decoded(pool).file, file);
  pool[30] = reverse_complement(pool[30]);
  EXPECT_EQ(decoded(pool).file, file);
}

TEST_P(ByteAnchor, ARunnerUpReplacesADamagedEstimate) {
  const Bytes file = random_file(500);
  std::vector<StrandEstimate> strands = as_estimates(pool_of(file));
  for (StrandEstimate& strand : strands) {
    strand.alternatives = {"ACGT", strand.bases};
    substitute(strand.bases, random.below(200));
  }
  EXPECT_EQ(decode(strands, {}).file, file);
}

TEST_P(ByteAnchor, TheRivalWithMoreReadsWins) {
  const Bytes first = random_file(500);
  const Bytes second = random_file(500);
  for (const int reads : {2, 4}) {
    std::vector<StrandEstimate> strands;
    for (const std::string& bases : pool_of(first)) strands.push_back({bases, "", 3});
    for (const std::string& bases : pool_of(second)) strands.push_back({bases, "", reads});
    EXPECT_EQ(decode(strands, {}).file, reads < 3 ? first : second);
  }
}

TEST_P(ByteAnchor, DamageIsNeverCalledCompleteAndOrderAndOrientationNeverMatter) {
  const Bytes file = random_file(400, 0.3);
  const Pool clean = pool_of(file);
  int incomplete = 0;
  for (int trial = 0; trial < 200; ++trial) {
    Pool pool = clean;
    if (trial % 2 == 0) pool.push_back(pool[random.below(pool.size())]);
    for (int edit = 0; edit <= trial % 7; ++edit) {
      std::string& strand = pool[random.below(pool.size())];
      strand.replace(random.below(strand.size()), random.below(2), random.below(2),
                     "ACGTN"[random.below(5)]);
    }
    const Decoded result = decoded(pool);
    ASSERT_TRUE(result.complete ? result.file == file : !result.note.empty());
    incomplete += !result.complete;
    random.shuffle(pool);
    for (std::string& strand : pool) strand = reverse_complement(strand);
    ASSERT_EQ(decoded(pool).file, result.file);
  }
  EXPECT_GT(incomplete, 100);
}

TEST_P(ByteAnchor, OnlyGoldmanIsLostWithItsDescription) {
  const Bytes file = random_file(1000);
  Pool pool = pool_of(file);
  pool.erase(pool.begin());
  const Decoded result = decoded(pool);
  EXPECT_FALSE(result.complete);
  if (settings.codec.name == "goldman") {
    EXPECT_THAT(result.note, HasSubstr("Huffman table"));
    EXPECT_FALSE(result.file);
  } else {
    EXPECT_TRUE(as_text(result.file.value()).starts_with(as_text(file)));
  }
}

TEST_P(ByteAnchor, ThePriorAllowsEveryStrandAndRefusesEverySubstitution) {
  const std::unique_ptr<StrandPrior> prior = make_prior(settings);
  const Pool pool = pool_of(random_file(300));
  for (const std::string& strand : pool) {
    StrandPrior::State state = prior->start();
    double bits = 0;
    for (int position = 0; position < 200; ++position) {
      const auto steps = prior->extend(state, position);
      float total = 0;
      for (const StrandPrior::Step& step : steps) total += step.probability;
      ASSERT_NEAR(total, 1, 1e-6);
      bits -= std::log2(steps[base_code(strand[position])].probability);
      state = steps[base_code(strand[position])].state;
    }
    EXPECT_LT(bits, 200 * std::log2(3.1));
    EXPECT_TRUE(prior->accepts(strand));
    EXPECT_FALSE(prior->accepts(reverse_complement(strand)));
  }
  for (std::size_t position = 0; position < 200; ++position) {
    std::string strand = pool.back();
    for (int other = 0; other < 3; ++other) {
      substitute(strand, position);
      EXPECT_FALSE(prior->accepts(strand)) << position;
    }
  }
}

TEST_P(ByteAnchor, RefusesWhatItCannotHold) {
  settings.strand.length_nt = 39;
  EXPECT_THROW(check_codec_settings(settings), ConfigError);
  settings.strand.length_nt = 40;
  EXPECT_TRUE(decoded(pool_of(random_file(2000, 0.1))).complete);
  settings.codec.id = 100;
  EXPECT_THROW(check_codec_settings(settings), ConfigError);
}

TEST_P(ByteAnchor, DecodesThePoolOfVersionOne) {
  const std::string name = std::string("tests/codec/pools/anchors/") + GetParam() + "-1.fasta";
  const Decoded result = decoded(read_pool(test::source_path(name)));
  EXPECT_TRUE(result.complete);
  EXPECT_EQ(result.id, 7);
  EXPECT_EQ(as_text(result.file.value()), "DNA outlives programs, so this must always decode.\n");
}

INSTANTIATE_TEST_SUITE_P(All, ByteAnchor, testing::Values("goldman", "goldman-fixed", "paircode"));

std::string words_of(const ByteCode& code, const Bytes& bytes) {
  std::string strand = "G";
  for (const std::uint8_t byte : bytes) code.write(byte, strand);
  return strand.substr(1);
}

TEST(ByteCode, FixedWordsAreThoseOfTheManual) {
  // 5 is 000012 in ternary. 255 = (6 x 10 + 3) x 4 + 3: the pairs CA and TA, and then G.
  EXPECT_EQ(words_of(ByteCode::fixed(Anchor::kGoldmanFixed), {5, 0}), "ATATCGATATAT");
  EXPECT_EQ(words_of(ByteCode::fixed(Anchor::kPaircode), {0, 255}), "ATATACATAG");
}

TEST(ByteCode, FrequentBytesGetShortCanonicalWords) {
  const ByteView file = as_byte_view("aaaaaaaabbbbbbbbcde");
  const ByteCode code = ByteCode::canonical(huffman_lengths(file, 32)).value();
  EXPECT_EQ(words_of(code, {'a', 'b', 'c', 'e'}), "ACGAGC");  // The trits 0, 1, 20, 22.
}

TEST(ByteCode, RefusesLengthsThatOverfillTheTree) {
  EXPECT_TRUE(ByteCode::canonical({1, 1, 1}));
  EXPECT_FALSE(ByteCode::canonical({1, 1, 1, 9}));
}

TEST(AnchorDescription, SurvivesTheWorstTableAndSeesDamage) {
  Description description{.file_bytes = 1'000'000'000, .file_crc = 0xfedcba98};
  for (std::size_t byte = 0; byte < 256; byte += 2) description.lengths[byte] = kMaxHuffmanWordNt;
  Bytes packed = pack_description(description, Anchor::kGoldman);
  EXPECT_LE(packed.size(), kMaxDescriptionBytes);
  EXPECT_EQ(unpack_description(packed, Anchor::kGoldman), description);
  packed[2] ^= 1;
  EXPECT_FALSE(unpack_description(packed, Anchor::kGoldman));
}

TEST(AnchorDescription, ALaterVersionIsNamed) {
  std::string strand = begin_strand({.anchor = Anchor::kPaircode, .is_description = true});
  for (int byte = 0; byte < 20; ++byte) ByteCode::fixed(Anchor::kPaircode).write(2, strand);
  end_strand(strand);
  const Decoded result = decode(as_estimates({strand}), {});
  EXPECT_FALSE(result.file);
  EXPECT_THAT(result.note, HasSubstr("version 2"));
}

}  // namespace
}  // namespace jdna::anchors
