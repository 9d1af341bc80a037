#include <gtest/gtest.h>

#include <cmath>

#include "codec/helix/strand/priors.hpp"
#include "codec/helix/strand/repair.hpp"
#include "codec/helix/strand/scrambler.hpp"
#include "tests/codec/helix/helix_test_support.hpp"

namespace jdna::helix {
namespace {

std::size_t plain_longest_run(const std::string& strand) {
  std::size_t longest = 0;
  for (std::size_t start = 0; start < strand.size(); ++start)
    longest = std::max(
        longest, std::min(strand.find_first_not_of(strand[start], start), strand.size()) - start);
  return longest;
}

/// The logarithm of the number of strands, counted by the length of their last run.
double exact_capacity_bits(int length_nt, int max_run) {
  std::vector<long double> ending(max_run, 0);
  ending[0] = 4;
  long double all = 4;
  for (int length = 1; length < length_nt; ++length) {
    ending.insert(ending.begin(), 3 * all);
    ending.pop_back();
    all = 0;
    for (const long double count : ending) all += count;
  }
  return static_cast<double>(std::log2(all));
}

std::string strand_of_random_word(const StrandCode& code, Random& random) {
  std::string strand(code.spec().length_nt, 'N');
  for (bool written = false; !written;) {
    Word word = test_word(code.word_bits(), random);
    word[0] &= ~low_ones(code.seal_bits());
    written = code.write(word, strand.data());
  }
  return strand;
}

bool any_word(const Word&) { return true; }

TEST(HelixScrambler, IsAPermutationAtEveryWidth) {
  Random random = test_random(1);
  for (std::size_t bits = kMinWordBits; bits < 300; ++bits) {
    const Word plain = test_word(bits, random);
    Word word = plain;
    scramble(word, bits, 7);
    EXPECT_NE(word, plain);
    EXPECT_EQ(get_bits(word, bits, 64), 0U);
    unscramble(word, bits, 7);
    ASSERT_EQ(word, plain) << bits;
  }
}

TEST(HelixScrambler, AnyWrongBitMakesTheIdRandom) {
  Random random = test_random(2);
  int unnoticed = 0;
  for (std::size_t trial = 0; trial < 39'600; ++trial) {
    const Word plain = test_word(396, random);
    Word word = plain;
    scramble(word, 396, 7);
    word[trial % 396 / 64] ^= std::uint64_t{1} << trial % 396 % 64;
    unscramble(word, 396, 7);
    unnoticed += (word[0] ^ plain[0]) % 128 == 0;
  }
  EXPECT_NEAR(unnoticed, 39'600 / 128.0, 70);  // Four standard deviations.
}

TEST(HelixDenseCode, HoldsEveryWholeBitThatTheRunLimitAllows) {
  for (int max_run = 1; max_run <= 3; ++max_run) {
    for (const int length_nt : {32, 53, 100, 150, 200, 300, 1000}) {
      EXPECT_EQ(DenseCode(length_nt, max_run).word_bits(),
                static_cast<int>(exact_capacity_bits(length_nt, max_run)));
    }
  }
}

TEST(HelixDenseCode, NumbersShortStrandsAsCountingThemDoes) {
  const DenseCode code(6, 2);
  Word number{};
  for (int digits = 0; digits < 4096 && number[0] >> code.word_bits() == 0; ++digits) {
    std::string expected;
    for (int position = 0, base = 3; position < 6; ++position)
      expected += kBases[base = (base + 1 + (digits >> (10 - 2 * position) & 3)) % 4];
    if (plain_longest_run(expected) > 2) continue;
    std::string strand(6, 'N');
    code.write(number, strand.data());
    ASSERT_EQ(strand, expected) << number[0];
    ++number[0];
  }
  EXPECT_EQ(number[0], 2048U);
}

TEST(HelixDenseCode, TheLeastAndGreatestWordsKeepTheRunLimit) {
  for (int length_nt = kMinInsertNt; length_nt <= 320; ++length_nt) {
    const int max_run = 1 + length_nt % 3;
    const DenseCode code(length_nt, max_run);
    for (const std::uint64_t bit : {0, 1}) {
      Word word{};
      for (int at = 0; at < code.word_bits(); ++at) set_bits(word, at, 1, bit);
      std::string strand(length_nt, 'N');
      code.write(word, strand.data());
      Word back{};
      ASSERT_TRUE(code.read(BothWays(strand).views()[0], back));
      EXPECT_EQ(back, word);
      EXPECT_LE(plain_longest_run(strand), static_cast<std::size_t>(max_run));
    }
  }
}

TEST(HelixStrandCode, ReadsBackWhatItWrote) {
  Random random = test_random(3);
  int written = 0;
  for (int trial = 0; trial < 1500; ++trial) {
    CodeSpec spec{static_cast<CodeKind>(trial % 3), static_cast<int>(50 + random.below(951)),
                  static_cast<int>(1 + random.below(3))};
    if (spec.kind == CodeKind::kTree) {
      spec.tree_bits =
          kMinWordBits + static_cast<int>(random.below(spec.length_nt * 4 / 3 - kMinWordBits));
      spec.lean = static_cast<int>(random.below(17)) - kFullLean;
    }
    const StrandCode code(spec);
    Word plain = test_word(code.word_bits(), random);
    plain[0] &= ~low_ones(code.seal_bits());
    Word word = plain;
    std::string strand(spec.length_nt, 'N');
    if (!code.write(word, strand.data())) continue;
    ++written;
    EXPECT_LE(plain_longest_run(strand), static_cast<std::size_t>(spec.max_run));
    Word back{};
    ASSERT_TRUE(code.read(BothWays(reverse_complement(strand)).views()[1], back));
    ASSERT_EQ(back, plain);
  }
  EXPECT_GT(written, 1450);
}

TEST(HelixStrandCode, BothWaysAndTheRunTestAgreeWithPlainLoops) {
  Random random = test_random(4);
  for (int trial = 0; trial < 3000; ++trial) {
    std::string strand;
    for (std::uint64_t left = random.below(40); left > 0; --left)
      strand += random.chance(0.01) ? 'N' : kBases[random.below(4)];
    const BothWays ways(strand);
    const std::string reverse = reverse_complement(strand);
    for (std::size_t at = 0; at < strand.size(); ++at) {
      ASSERT_EQ(ways.views()[0][at], base_code(strand[at]));
      ASSERT_EQ(std::min<int>(ways.views()[1][at], kUnknownBase), base_code(reverse[at]));
    }
    const int max_run = 1 + trial % 3;
    ASSERT_EQ(keeps_run_limit(ways.views()[trial % 2], max_run),
              strand.find('N') == std::string::npos &&
                  plain_longest_run(strand) <= static_cast<std::size_t>(max_run));
  }
}

TEST(HelixPrior, GivesEachTreeStrandTheChanceOfOneWord) {
  const StrandCode code({CodeKind::kTree, 150, 3, 225});
  const auto prior = prior_of(code.spec());
  EXPECT_TRUE(prior->is_tree_code());
  Random random = test_random(5);
  for (int trial = 0; trial < 20; ++trial) {
    const std::string strand = strand_of_random_word(code, random);
    StrandPrior::State state = prior->start();
    double bits = 0;
    for (int position = 0; position < 150; ++position) {
      const auto steps = prior->extend(state, position);
      ASSERT_EQ(
          steps[0].probability + steps[1].probability + steps[2].probability + steps[3].probability,
          1);
      bits -= std::log2(steps[base_code(strand[position])].probability);
      state = steps[base_code(strand[position])].state;
    }
    EXPECT_EQ(bits, 225);
  }
}

TEST(HelixPrior, OfASealedCodeBarsLongRunsAndChecksTheSeal) {
  const StrandCode code({CodeKind::kSealed, 150, 3});
  const auto prior = prior_of(code.spec());
  StrandPrior::State state = prior->start();
  for (int position = 0; position < 3; ++position) state = prior->extend(state, position)[0].state;
  EXPECT_EQ(prior->extend(state, 3)[0].probability, 0);
  EXPECT_FLOAT_EQ(prior->extend(state, 3)[1].probability, 1.0F / 3);

  Random random = test_random(6);
  std::string strand = strand_of_random_word(code, random);
  EXPECT_TRUE(prior->accepts(strand));
  strand[70] = strand[70] == 'A' ? 'C' : 'A';
  EXPECT_FALSE(prior->accepts(strand));
}

TEST(HelixRepair, MendsMostTreeStrandsWithFourPerCentErrors) {
  const StrandCode code({CodeKind::kTree, 150, 3, 150});
  Random random = test_random(7);
  int right = 0;
  for (int trial = 0; trial < 100; ++trial) {
    const std::string strand = strand_of_random_word(code, random);
    const std::string read =
        with_errors(trial % 2 ? reverse_complement(strand) : strand, 0.04, random);
    right += repair_strand(code, read, 20'000, any_word) == strand;
  }
  EXPECT_GE(right, 90);
}

TEST(HelixRepair, MendsAnySingleEditOfASealedStrand) {
  const StrandCode code({CodeKind::kSealed, 60, 3});
  Random random = test_random(8);
  const std::string strand = strand_of_random_word(code, random);
  Word truth{};
  ASSERT_TRUE(code.read(BothWays(strand).views()[0], truth));
  const auto is_truth = [&](const Word& word) { return word[0] == truth[0]; };
  for (std::size_t at = 0; at <= strand.size(); ++at) {
    EXPECT_EQ(repair_strand(code, std::string(strand).insert(at, "G"), 0, is_truth), strand);
    if (at == strand.size()) break;
    EXPECT_EQ(repair_strand(code, std::string(strand).erase(at, 1), 0, is_truth), strand);
    EXPECT_EQ(repair_strand(code, reverse_complement(std::string(strand).replace(at, 1, "N")), 0,
                            is_truth),
              strand);
  }
}

}  // namespace
}  // namespace jdna::helix
