#include <gmock/gmock.h>
#include <gtest/gtest.h>
#include <rapidcheck.h>

#include <algorithm>

#include "tests/channel/simulated.hpp"

namespace jdna::test {
namespace {

TEST(Sequencing, APairReadsAMoleculeFromBothEnds) {
  const Simulated run(
      random_strands(50, 203),
      {.sequencing = {.read_length_nt = 150, .paired = true, .reverse_share = 0.5}});
  ASSERT_EQ(run.mates.size(), run.reads.size());
  for (std::size_t at = 0; at < run.reads.size(); ++at) {
    const std::string source = run.source_of(run.reads[at]);
    EXPECT_EQ(run.reads[at].bases, source.substr(0, 150));
    EXPECT_EQ(run.mates[at].bases, reverse_complement(source).substr(0, 150));
    EXPECT_EQ(run.mates[at].name, run.reads[at].name);
  }
  EXPECT_NEAR(run.share_that(Simulated::is_reverse), 0.5, 0.08);
}

TEST(Sequencing, AShortMoleculeIsReadThroughIntoTheAdapter) {
  const Simulated run(random_strands(1, 40),
                      {.sequencing = {.read_length_nt = 150, .paired = true}});
  EXPECT_THAT(run.reads[0].bases, ::testing::StartsWith(run.pool[0] + "AGATCGGAAGAGCACAC"));
  EXPECT_THAT(run.mates[0].bases,
              ::testing::StartsWith(reverse_complement(run.pool[0]) + "AGATCGGAAGAGCGTCG"));
  EXPECT_EQ(run.reads[0].bases.substr(80), std::string(70, 'G'));
}

TEST(Sequencing, IlluminaErrsMoreInLateCyclesAndInTheSecondRead) {
  const Simulated run(
      random_strands(1000, 150),
      {.noise_scale = 10,
       .sequencing = {.platform = Platform::kIllumina, .read_length_nt = 150, .paired = true}});
  const auto rate = [&](bool of_mates, std::size_t first, std::size_t end) {
    double wrong = 0;
    for (const Read& read : of_mates ? run.mates : run.reads) {
      const std::string source =
          of_mates ? reverse_complement(run.source_of(read)) : run.source_of(read);
      for (std::size_t at = first; at < end; ++at) wrong += read.bases[at] != source[at];
    }
    return wrong / run.reads.size() / (end - first);
  };
  EXPECT_NEAR(rate(false, 0, 150), 0.01123, 0.0005);
  EXPECT_NEAR(rate(true, 0, 150), 0.025, 0.001);
  EXPECT_NEAR(rate(false, 120, 150) / rate(false, 10, 30), 1.48 / 0.60, 0.25);
}

TEST(Sequencing, NanoporeGivesAdaptersJunkChimerasAndCutReads) {
  ChannelOptions options{.sequencing = {.platform = Platform::kNanopore,
                                        .junk = 0.1,
                                        .chimeras = 0.1,
                                        .cut_start = 0,
                                        .cut_end = 0.2}};
  options.sequencing.errors = {
      .substitution = {.rate = 0}, .insertion = {.rate = 0}, .deletion = {.rate = 0}};
  const Simulated run(random_strands(500, 100), options);
  const auto holds = [&](std::string_view text) {
    return run.share_that(
        [&](const Read& read) { return (read.name + read.bases).find(text) != std::string::npos; });
  };
  EXPECT_NEAR(holds("strand=none"), 0.1, 0.015);
  EXPECT_NEAR(holds("chimera="), 0.09, 0.015);
  EXPECT_NEAR(holds("orientation=-"), 0.45, 0.03);
  EXPECT_GT(holds("CGTTCAGTTACGTATTGCT"), 0.9);
  EXPECT_NEAR(holds("GCAATACGT"), 0.8, 0.025);
}

TEST(Sequencing, APcrChimeraBeginsAsOneStrandAndEndsAsAnother) {
  const Simulated run({std::string(50, 'A'), std::string(50, 'C')},
                      {.pcr = {.chimeras = 0.4}, .sequencing = {.depth = 2000}});
  EXPECT_NEAR(
      run.share_that([](const Read& read) { return read.bases.front() != read.bases.back(); }), 0.2,
      0.025);
  EXPECT_EQ(run.share_that([](const Read& read) { return read.bases.size() == 50; }), 1);
}

TEST(Sequencing, NoNoiseLeavesOnlyTheAdapters) {
  const Simulated run(
      random_strands(100, 100),
      {.noise_scale = 0,
       .error_rate = 0.1,
       .synthesis = {.method = SynthesisMethod::kPhotolithographic},
       .storage = {.half_lives = 5, .broken = BrokenStrands::kFragments},
       .pcr = {.polymerase = Polymerase::kExoMinus, .cycles_after = 30, .chimeras = 0.5},
       .sequencing = {.platform = Platform::kNanopore}});
  for (const Read& read : run.reads)
    ASSERT_EQ(read.bases,
              "AATGTACTTCGTTCAGTTACGTATTGCT" + run.source_of(read) + "GCAATACGTAACTGAACGAAGT");
}

TEST(Sequencing, AnyChannelGivesWellFormedReadsOfAnyPool) {
  EXPECT_TRUE(rc::check([](bool paired, bool fragments, bool limited) {
    const auto below = [](int bound) { return *rc::gen::resize(100, rc::gen::inRange(0, bound)); };
    const auto rate = [] { return *rc::gen::element(0.0, 1e-300, 0.3, 1.0); };
    Pool pool;
    for (int strands = below(4); strands >= 0; --strands)
      pool.push_back(random_strands(1, 1 + below(60))[0]);
    ChannelOptions options{.noise_scale = *rc::gen::element(0.0, 1.0, 30.0, 1e6),
                           .error_rate = rate(),
                           .synthesis = {.method = static_cast<SynthesisMethod>(below(4))},
                           .storage = {.half_lives = *rc::gen::element(0.0, 3.0, 1000.0),
                                       .broken = static_cast<BrokenStrands>(fragments)},
                           .pcr = {.polymerase = Polymerase::kTaq,
                                   .cycles_after = *rc::gen::element(0, 2, 1000),
                                   .efficiency = rate(),
                                   .gc_bias = rate(),
                                   .chimeras = rate()},
                           .sequencing = {.platform = static_cast<Platform>(below(3)),
                                          .paired = paired,
                                          .qualities = static_cast<QualityStyle>(below(4)),
                                          .cut_start = rate()}};
    if (below(2) == 0) options.storage.copies = *rc::gen::element(0.5, 1e9);
    if (limited) options.sequencing.read_length_nt = 1 + below(100);
    options.storage.errors.deletion.rate = rate();
    options.pcr.errors.insertion.rate = rate();
    const Simulated run(pool, options);
    RC_ASSERT(run.reads.size() == run.report.reads);
    for (const std::vector<Read>* reads : {&run.reads, &run.mates}) {
      for (const Read& read : *reads) {
        RC_ASSERT(read.bases.find_first_not_of(kBases) == std::string::npos);
        RC_ASSERT(read.qualities.size() == read.bases.size());
        RC_ASSERT(std::ranges::all_of(read.qualities,
                                      [](char score) { return score >= '#' && score <= 'J'; }));
        if (limited && options.sequencing.platform != Platform::kNanopore)
          RC_ASSERT(std::ssize(read.bases) == *options.sequencing.read_length_nt);
      }
    }
  }));
}

}  // namespace
}  // namespace jdna::test
