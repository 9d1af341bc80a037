#include "core/edit_distance.hpp"

#include <gmock/gmock.h>

namespace jdna {
namespace {

TEST(EditDistance, CountsEditsUpToItsBound) {
  EXPECT_EQ(edit_distance("ACGT", "AGT", 5), 1);
  EXPECT_EQ(edit_distance("ACGT", "ANGT", 5), 1);
  EXPECT_EQ(edit_distance("AAAA", "CCCC", 4), 4);
  EXPECT_EQ(edit_distance("AAAA", "CCCC", 3), std::nullopt);
  EXPECT_EQ(edit_distance("ACGT", "ACGT", -1), std::nullopt);
}

TEST(EditDistance, TakesEmptySequences) {
  EXPECT_EQ(edit_distance("", "ACG", 3), 3);
  EXPECT_EQ(edit_distance("ACG", "", 2), std::nullopt);
  EXPECT_EQ(edit_path("AC", ""), "DD");
  EXPECT_EQ(find_pattern_ends("ACG", "", Anchor::kAnywhere, 2), std::nullopt);
  EXPECT_EQ(place_within("", "ACG", 0)->edits, 0);
}

TEST(EditDistance, NamesEachStepOfThePath) {
  EXPECT_EQ(edit_path("ACGT", "AGT"), "=D==");
  EXPECT_EQ(edit_path("ACGT", "ACTGT"), "==I==");
  EXPECT_EQ(edit_path("ACGT", "AAGT"), "=X==");
}

TEST(EditDistance, AnAnchoredPatternPaysForWhatPrecedesIt) {
  const auto free = find_pattern_ends("ACGCA", "TTACGCAT", Anchor::kAnywhere, 5);
  EXPECT_EQ(free->edits, 0);
  EXPECT_THAT(free->ends, ::testing::ElementsAre(7));
  EXPECT_EQ(find_pattern_ends("ACGCA", "TTACGCAT", Anchor::kTextStart, 5)->edits, 2);
}

TEST(EditDistance, PlacesAPartWithinAWhole) {
  const auto place = place_within("GATTACA", "CCCCGATACACCCC", 2);
  EXPECT_EQ(place->edits, 1);
  EXPECT_EQ(place->begin, 4);
  EXPECT_EQ(place->end, 10);
}

}  // namespace
}  // namespace jdna
