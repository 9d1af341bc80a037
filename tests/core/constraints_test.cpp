#include "core/constraints.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <string>

#include "core/random.hpp"
#include "core/strand_features.hpp"

namespace jdna {
namespace {

std::string times(std::string_view pattern, int copies) {
  std::string text;
  for (int copy = 0; copy < copies; ++copy) text += pattern;
  return text;
}

int plain_most_copies(const std::string& strand, std::size_t shortest, std::size_t longest) {
  int most = 0;
  for (std::size_t size = shortest; size <= longest; ++size) {
    for (std::size_t start = 0; start + size <= strand.size(); ++start) {
      int copies = 1;
      while (strand.substr(start + copies * size, size) == strand.substr(start, size)) ++copies;
      most = std::max(most, copies);
    }
  }
  return most;
}

int plain_longest_stem(const std::string& strand) {
  int longest = 0;
  for (int left = 0; left < std::ssize(strand); ++left) {
    for (int right = left; right < std::ssize(strand); ++right) {
      int stem = 0;
      while ((right - stem) - (left + stem) > 3 &&
             base_code(strand[left + stem]) + base_code(strand[right - stem]) == 3)
        ++stem;
      longest = std::max(longest, stem);
    }
  }
  return longest;
}

std::string repetitive_strand(Random& random) {
  std::string strand;
  for (auto pieces = random.below(9); pieces > 0; --pieces) {
    std::string pattern(1 + random.below(5), 'A');
    for (char& base : pattern) base = kBases[random.below(4)];
    strand += times(pattern, 1 + static_cast<int>(random.below(5)));
  }
  return strand;
}

TEST(Constraints, EveryBoundIsItselfAllowed) {
  const Constraints limits;
  const auto broken = [&](const std::string& strand) { return violations_of(strand, limits); };
  EXPECT_TRUE(broken(std::string(99, 'A')).length);
  EXPECT_FALSE(broken(std::string(100, 'A')).length);
  EXPECT_FALSE(broken(std::string(300, 'A')).length);
  EXPECT_TRUE(broken(std::string(301, 'A')).length);
  for (const int count : {59, 60, 90, 91}) {
    EXPECT_EQ(broken(times("C", count - 9) + times("G", 9) + times("T", 150 - count)).gc,
              count == 59 || count == 91);
  }
  EXPECT_FALSE(broken("CAAAC").run);
  EXPECT_TRUE(broken("CAAAA").run);
  EXPECT_FALSE(broken(times("ATC", 4) + "AT").repeat);
  EXPECT_TRUE(broken(times("ATC", 5)).repeat);
  EXPECT_TRUE(broken("G" + times("ATCGG", 5)).repeat);
  EXPECT_FALSE(broken(times("ATCGGT", 9)).repeat);
  EXPECT_FALSE(broken(times("AC", 9)).repeat);
  EXPECT_TRUE(broken(times("AC", 10)).repeat);  // Five copies of ACAC.
}

TEST(Constraints, HairpinsNeedALoopOfThreeAndCountOnlyUnderALimit) {
  const Hairpin hairpin = longest_hairpin("AGGCAAAGCCA");
  EXPECT_EQ(hairpin.stem_nt, 3);
  EXPECT_EQ(hairpin.start, 1);
  EXPECT_EQ(hairpin.end, 10);
  EXPECT_EQ(longest_hairpin("GGCAAGCC").stem_nt, 2);
  EXPECT_FALSE(violations_of("GGCAAAGCC", {}).hairpin);
  EXPECT_FALSE(violations_of("GGCAAAGCC", {.max_hairpin_stem_nt = 3}).hairpin);
  EXPECT_TRUE(violations_of("GGCAAAGCC", {.max_hairpin_stem_nt = 2}).hairpin);
}

TEST(Constraints, KernelsAgreeWithTheirPlainTwins) {
  Random random({}, "constraints");
  for (int round = 0; round < 600; ++round) {
    const std::string strand = repetitive_strand(random);
    SCOPED_TRACE(strand);
    const Constraints limits{.max_run = 1 + round % 8, .max_repeats = 1 + round % 5};
    const int run = plain_most_copies(strand, 1, 1);
    const int repeats = plain_most_copies(strand, 3, 5);
    ASSERT_EQ(violations_of(strand, limits).run, run > limits.max_run);
    ASSERT_EQ(violations_of(strand, limits).repeat, repeats > limits.max_repeats);
    ASSERT_EQ(longest_run(strand).copies, run);
    const Repeat repeat = most_repeated_pattern(strand);
    ASSERT_EQ(repeat.copies, repeats);
    ASSERT_TRUE(strand.substr(repeat.start)
                    .starts_with(times(strand.substr(repeat.start, repeat.pattern_nt), repeats)));
    const Hairpin hairpin = longest_hairpin(strand);
    ASSERT_EQ(hairpin.stem_nt, plain_longest_stem(strand));
    ASSERT_EQ(reverse_complement(strand.substr(hairpin.start, hairpin.stem_nt)),
              strand.substr(hairpin.end - hairpin.stem_nt, hairpin.stem_nt));
  }
}

TEST(Constraints, AStrandThatBreaksSeveralLimitsCountsOnce) {
  Pool pool(5000, times("ACGTTGCA", 20));
  pool[0] = pool[4999] = std::string(20, 'A');
  EXPECT_EQ(count_violating_strands(pool, {}), 2);
}

}  // namespace
}  // namespace jdna
