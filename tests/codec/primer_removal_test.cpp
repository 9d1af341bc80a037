#include "codec/primer_removal.hpp"

#include <gtest/gtest.h>

namespace jdna {
namespace {

const std::string kPrimerTestInsert = "CATGCATTGACCTAGGATCAGTCATGGTACCATGACTGGATCAC";

std::string between(const Primers& primers, const std::string& insert) {
  return primers.forward + insert + primers.reverse;
}

TEST(PrimerRemoval, CutsPresetsInBothOrientationsAndLeavesOtherStrands) {
  Pool pool = {kPrimerTestInsert};
  for (const PrimerPreset& preset : primer_presets()) {
    pool.push_back(between(preset.primers, kPrimerTestInsert));
    pool.push_back(reverse_complement(pool.back()));
  }
  std::vector<StrandEstimate> strands = as_estimates(pool);
  remove_primers(strands, {});
  for (const StrandEstimate& strand : strands) EXPECT_EQ(strand.bases, kPrimerTestInsert);
}

TEST(PrimerRemoval, ToleratesErrorsInThePrimers) {
  const Primers& truseq = primer_presets()[0].primers;
  std::string damaged = between(truseq, kPrimerTestInsert);
  damaged.erase(5, 2);
  damaged.insert(damaged.size() - 6, "T");
  std::vector<StrandEstimate> strands =
      as_estimates({damaged, reverse_complement(damaged), between(truseq, kPrimerTestInsert)});
  remove_primers(strands, {});
  for (const StrandEstimate& strand : strands) EXPECT_EQ(strand.bases, kPrimerTestInsert);
}

TEST(PrimerRemoval, QualitiesAndAlternativesFollowTheBases) {
  const Primers own{"GGTTCCAA", "TCTCAGAGTT"};
  std::vector<StrandEstimate> strands = {
      {.bases = reverse_complement(between(own, "AACG")),
       .qualities = "##########4321########",
       .alternatives = {reverse_complement(between(own, "AAG"))}}};
  remove_primers(strands, own);
  EXPECT_EQ(strands[0], (StrandEstimate{"AACG", "1234", 1, 1, {"AAG"}}));
}

TEST(PrimerRemoval, ShortPrimersAreCutOnlyWhereMostStrandsHaveThem) {
  const Primers tiny{"AC", "TG"};
  const Pool by_chance = {"ACGGGTG", "TTGGGAA", "CCGGGAA"};
  std::vector<StrandEstimate> strands = as_estimates(by_chance);
  remove_primers(strands, tiny);
  EXPECT_EQ(strands, as_estimates(by_chance));
  strands = as_estimates({"ACGGGTG", "CAAAAGT"});
  remove_primers(strands, tiny);
  EXPECT_EQ(strands, as_estimates({"GGG", "TTT"}));
}

}  // namespace
}  // namespace jdna
