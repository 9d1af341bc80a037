#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "channel/stages/storage.hpp"
#include "core/error.hpp"
#include "core/parallel.hpp"
#include "tests/channel/simulated.hpp"

namespace jdna::test {
namespace {

using ::testing::AnyOf;
using ::testing::Each;

// The counts of the published scenarios, without their errors.
ChannelOptions published_counts(double sigma, double copies, double half_lives) {
  return {.noise_scale = 0,
          .synthesis = {.coverage_sigma = sigma},
          .storage = {.copies = copies, .half_lives = half_lives},
          .pcr = {.cycles_before = 15, .cycles_after = 25},
          .sequencing = {.depth = 30, .sampling = Sampling::kRandom}};
}

TEST(Coverage, ThePerfectChannelGivesEachStrandItsDepthShuffled) {
  const Simulated run(random_strands(777, 30), {.sequencing = {.depth = 7}});
  EXPECT_THAT(run.reads_per_strand(), Each(7));
  EXPECT_EQ(run.error_rate(), 0);
  EXPECT_EQ(run.share_that(Simulated::is_reverse), 0);
  int rises = 0;
  for (std::size_t at = 1; at < run.reads.size(); ++at)
    rises += Simulated::strand_of(run.reads[at]) > Simulated::strand_of(run.reads[at - 1]);
  EXPECT_NEAR(rises, run.reads.size() / 2.0, 100);
}

TEST(Coverage, StrandsThatDoNotDropOutKeepTheirDepth) {
  const Simulated run(random_strands(4000, 10),
                      {.synthesis = {.dropout = 0.3}, .sequencing = {.depth = 3}});
  EXPECT_THAT(run.reads_per_strand(), Each(AnyOf(0, 3)));
  EXPECT_NEAR(run.lost_share(), 0.3, 0.025);
  EXPECT_EQ(run.report.lost_strands[0].name, "synthesis");
  EXPECT_EQ(run.report.lost_strands[0].count, std::lround(4000 * run.lost_share()));
}

TEST(Coverage, DilutionLosesThePoissonShare) {
  const Simulated run(random_strands(4000, 10), {.storage = {.copies = 4, .half_lives = 2}});
  EXPECT_NEAR(run.lost_share(), std::exp(-1), 0.025);
  EXPECT_EQ(run.report.lost_strands[1].count, std::lround(4000 * run.lost_share()));
}

TEST(Coverage, MatchesDt4dds) {
  const Pool pool = random_strands(6000, 4);
  const auto check = [&](const ChannelOptions& options, double lost, double cv, double cv_noise) {
    const Simulated run(pool, options);
    EXPECT_NEAR(run.lost_share(), lost, 0.02);
    EXPECT_NEAR(run.coverage_cv(), cv, 0.06 + cv_noise);
  };
  check(published_counts(0.30, 50, 0), 0, 0.435, 0);
  check(published_counts(0.30, 2, 0), 0.171, 0.84, 0);
  check(published_counts(0.30, 10, 1), 0.019, 0.61, 0);
  // With a tail so long, the CV of 6,000 strands has a standard error of its own of 0.06.
  check(published_counts(0.94, 50, 0), 0.011, 1.31, 0.06);
  check(published_counts(0.94, 10, 0), 0.057, 1.25, 0.06);
}

TEST(Coverage, PcrBiasGrowsWithTheCycles) {
  for (const int cycles : {20, 60}) {
    const Simulated run(random_strands(1000, 4),
                        {.pcr = {.cycles_after = cycles}, .sequencing = {.depth = 50}});
    EXPECT_NEAR(run.coverage_cv(), 0.0051 * cycles, 0.0005 * cycles);
  }
}

TEST(Coverage, GcBiasMovesReadsButKeepsTheirNumber) {
  const Simulated run({"ACGTACGTAC", "GCGTGCGCAC"},
                      {.pcr = {.cycles_after = 20, .efficiency_sd = 0, .gc_bias = 0.02},
                       .sequencing = {.depth = std::nullopt, .reads = 1000}});
  const std::vector<int> counts = run.reads_per_strand();
  EXPECT_EQ(counts[0] + counts[1], 1000);
  EXPECT_NEAR(1.0 * counts[1] / counts[0], std::pow(1.89 / 1.95, 20), 0.005);
}

TEST(Coverage, NothingLeftGivesNoReads) {
  for (const ChannelOptions& options :
       {ChannelOptions{.synthesis = {.dropout = 1}}, ChannelOptions{.storage = {.copies = 0}},
        ChannelOptions{.sequencing = {.depth = 0}}})
    EXPECT_TRUE(Simulated(random_strands(5, 10), options).reads.empty());
  EXPECT_TRUE(Simulated({}, {}).reads.empty());
}

TEST(Coverage, ContradictionsAndAbsurdSizesAreRefused) {
  EXPECT_THROW(check_channel_options({.sequencing = {.depth = 10, .reads = 3000}}), ConfigError);
  EXPECT_THROW(check_channel_options({.storage = {.half_lives = 1, .years = 1}}), ConfigError);
  EXPECT_THROW(Simulated(random_strands(1000, 4), {.sequencing = {.depth = 1e9}}), ConfigError);
}

TEST(Molecules, ReadsOfOneMoleculeShareItsErrors) {
  ChannelOptions options{.storage = {.copies = 2}, .sequencing = {.depth = 40}};
  options.synthesis.errors.substitution.rate = 0.1;
  const Simulated run(random_strands(500, 100), options);
  std::set<std::string> distinct;
  for (const Read& read : run.reads) distinct.insert(read.bases);
  EXPECT_NEAR(distinct.size(), 2 * 500, 100);
}

TEST(Molecules, AnErrorOfAnEarlyCycleReachesItsDescendants) {
  ChannelOptions options{
      .storage = {.copies = 1}, .pcr = {.cycles_after = 2}, .sequencing = {.depth = 400}};
  options.pcr.errors.substitution.rate = 0.04;
  const Simulated run(random_strands(40, 1000), options);
  // Two cycles make four lineages of a molecule, so a strand's reads come in fours.
  std::map<int, std::set<std::string>> distinct;
  for (const Read& read : run.reads) distinct[Simulated::strand_of(read)].insert(read.bases);
  for (const auto& [strand, reads] : distinct) EXPECT_EQ(reads.size() % 4, 0);
  EXPECT_NEAR(run.error_rate(), 0.04, 0.003);
}

TEST(Molecules, PcrRenewsThePrimers) {
  const Primers primers{"ACACGACGCT", "AGATCGGAAG"};
  Pool pool = random_strands(50, 60);
  for (std::string& strand : pool) strand = primers.forward + strand + primers.reverse;
  const auto whole_primers = [&](int cycles) {
    ChannelOptions options{.pcr = {.cycles_after = cycles}};
    options.synthesis.errors.deletion.rate = 0.1;
    return Simulated(pool, options, primers).share_that([&](const Read& read) {
      return read.bases.starts_with(primers.forward) && read.bases.ends_with(primers.reverse);
    });
  };
  EXPECT_EQ(whole_primers(10), 1);
  EXPECT_LT(whole_primers(0), 0.2);
}

TEST(Storage, YearsGiveThePublishedHalfLives) {
  const auto half_life = [](StorageMedium medium, double celsius, std::size_t length_nt) {
    return 1 / channel::half_lives_of({.years = 1, .temperature_c = celsius, .medium = medium},
                                      length_nt);
  };
  EXPECT_NEAR(half_life(StorageMedium::kExposed, 70, 150) * 365.25, 0.93, 1e-9);
  EXPECT_NEAR(half_life(StorageMedium::kExposed, 10, 150), 250, 10);
  EXPECT_NEAR(half_life(StorageMedium::kDry, 25, 126), 210, 5);
  EXPECT_NEAR(half_life(StorageMedium::kCapsule, 25, 150), 46000, 500);
  EXPECT_THAT(describe_channel({.storage = {.years = 100}}), ::testing::HasSubstr("extrapolation"));
}

TEST(Storage, FragmentsAreThoseThatCuttingEveryMoleculeWouldGive) {
  const Pool pool = random_strands(300, 150);
  const Simulated run(pool, {.storage = {.errors = {.substitution = {.rate = 0}},
                                         .half_lives = 5,
                                         .broken = BrokenStrands::kFragments},
                             .sequencing = {.depth = 20}});
  double length = 0;
  double after_purine = 0;
  double after_cut = 0;
  for (const Read& read : run.reads) {
    const std::string source = run.source_of(read);
    const std::size_t start = source.find(read.bases.substr(0, read.bases.size() - 8));
    ASSERT_NE(start, std::string::npos);
    length += read.bases == source ? 150 : read.bases.size() - 7.0;
    after_cut += start > 0;
    after_purine += start > 0 && (source[start - 1] == 'A' || source[start - 1] == 'G');
  }
  EXPECT_NEAR(after_purine / after_cut, 0.878, 0.02);
  EXPECT_NEAR(run.share_that(Simulated::is_reverse), 0.5, 0.03);

  Random random(Seed{}, "cuts");
  double kept = 0;
  double kept_length = 0;
  for (int molecule = 0; molecule < 10000; ++molecule) {
    for (int at = 0, piece = 0; at <= 150; ++at, ++piece) {
      if (at < 150 && !random.chance(0.0228)) continue;
      const double chance = std::clamp((piece - 19) / 80.0, 0.0, 1.0);
      kept += chance;
      kept_length += chance * piece;
      piece = -1;
    }
  }
  EXPECT_NEAR(length / run.reads.size(), kept_length / kept, 2);
}

TEST(Reproducibility, ThreadsChangeNothingAndTheTrialEverything) {
  ChannelOptions options = published_counts(0.5, 5, 1);
  options.noise_scale = 1;
  options.sequencing.platform = Platform::kNanopore;
  const Pool pool = random_strands(300, 60);
  const Simulated first(pool, options);
  for (const int threads : {1, 2, 7})
    with_threads(threads, [&] { EXPECT_TRUE(Simulated(pool, options).reads == first.reads); });
  EXPECT_FALSE(Simulated(pool, options, {}, {.trial = 2}).reads == first.reads);
}

TEST(Reproducibility, FillingInTheFiguresChangesNoRead) {
  for (int variant = 0; variant < 12; ++variant) {
    const ChannelOptions options{
        .synthesis = {.method = static_cast<SynthesisMethod>(variant % 4)},
        .storage = variant < 6 ? StorageOptions{.half_lives = 30} : StorageOptions{.years = 5000},
        .pcr = {.polymerase = Polymerase::kTaq, .cycles_after = 30},
        .sequencing = {.platform = static_cast<Platform>(variant % 3), .paired = variant % 2 == 1}};
    const ChannelOptions filled = with_figures(options);
    EXPECT_DOUBLE_EQ(*filled.pcr.errors.substitution.rate, 30 * 1.09e-4);
    const Simulated plain(random_strands(40, 100), options);
    const Simulated again(plain.pool, with_figures(filled));
    EXPECT_TRUE(plain.reads == again.reads && plain.mates == again.mates) << variant;
  }
}

}  // namespace
}  // namespace jdna::test
