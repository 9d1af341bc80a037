#include "consensus/beam/beam.hpp"

#include <gmock/gmock.h>
#include <hwy/targets.h>

#include <algorithm>
#include <cmath>
#include <string>
#include <vector>

#include "consensus/beam/model_file.hpp"
#include "consensus/beam/scoring.hpp"
#include "core/error.hpp"
#include "core/parallel.hpp"
#include "tests/support/files.hpp"
#include "tests/support/made_reads.hpp"

namespace jdna {
namespace {

namespace made = test::made;
using BeamGroups = std::vector<std::vector<Read>>;

BeamGroups beam_groups(Random& random, const Pool& pool, int depth, const made::Errors& errors) {
  BeamGroups groups;
  for (const std::string& strand : pool)
    groups.push_back(made::reads(random, {strand}, depth, errors));
  return groups;
}

std::vector<StrandEstimate> run_beam(const BeamGroups& groups, const ConsensusTarget& target,
                                     const BeamOptions& options = {}) {
  std::vector<std::vector<ReadView>> clusters;
  for (const std::vector<Read>& group : groups) {
    clusters.emplace_back();
    for (const Read& read : group) clusters.back().push_back({read.bases, read.qualities});
  }
  return beam_consensus(clusters, target, options);
}

int beam_exact(const std::vector<StrandEstimate>& estimates, const Pool& pool) {
  int count = 0;
  for (std::size_t index = 0; index < pool.size(); ++index)
    count += estimates[index].bases == pool[index];
  return count;
}

/// One bit a base: a hash of the prefix allows two of the four.
class HalfRateTree : public StrandPrior {
 public:
  std::array<Step, 4> extend(const State& state, int position) const override {
    std::array<Step, 4> steps{};
    const std::uint64_t first = state[0] & 3;
    const std::uint64_t second = (first + 1 + (state[0] >> 8) % 3) & 3;
    const bool in_tail = position >= 92;
    steps[second] = {in_tail ? 0 : 0.5F, {mix64(state[0] + second + 1)}};
    steps[first] = {in_tail ? 1 : 0.5F, {mix64(state[0] + first + 1)}};
    return steps;
  }
  bool is_tree_code() const override { return true; }
};

/// No base repeats.
class NoRepeats : public StrandPrior {
 public:
  std::array<Step, 4> extend(const State& state, int /*position*/) const override {
    std::array<Step, 4> steps{};
    for (std::uint64_t base = 0; base < 4; ++base)
      steps[base] = {state[0] == base + 1 ? 0 : 1.0F / 3, {base + 1}};
    return steps;
  }
};

Pool pool_under(const StrandPrior& prior, Random& random, std::size_t strands) {
  Pool pool(strands);
  for (std::string& strand : pool) {
    for (StrandPrior::State state = prior.start(); strand.size() < 100;) {
      const std::size_t base = random.below(4);
      const StrandPrior::Step step = prior.extend(state, static_cast<int>(strand.size()))[base];
      if (step.probability == 0) continue;
      strand += kBases[base];
      state = step.state;
    }
  }
  return pool;
}

TEST(Beam, RecoversStrandsFromNoErrorsToAQuarter) {
  Random random = made::stream("noise");
  const Pool pool = made::pool(random, 20, 150);
  for (const double rate : {0.0, 0.01, 0.1, 0.25}) {
    const BeamGroups groups =
        beam_groups(random, pool, 30, {0.53 * rate, 0.45 * rate, 0.02 * rate});
    EXPECT_EQ(beam_exact(run_beam(groups, {150}), pool), 20) << rate;
  }
}

TEST(Beam, TakesEmptyLoneAndHugeClusters) {
  Random random = made::stream("sizes");
  const std::string strand = made::bases(random, 100);
  const auto estimates = run_beam({{},
                                   {{"", strand, ""}},
                                   made::reads(random, {strand}, 10'000, {0.02, 0.02, 0.02}),
                                   {{"", "", ""}},
                                   {{"", "A", "I"}},
                                   {{"", std::string(100, 'N'), ""}}},
                                  {100});
  EXPECT_EQ(estimates[0].bases, "");
  EXPECT_EQ(estimates[1].bases, strand);
  EXPECT_LT(estimates[1].confidence, 0.5);
  EXPECT_EQ(estimates[2].bases, strand);
  EXPECT_EQ(estimates[2].reads, 10'000);
  for (const std::size_t index : {3, 4, 5}) EXPECT_LT(estimates[index].confidence, 0.01) << index;
  EXPECT_TRUE(run_beam({}, {100}).empty());
}

TEST(Beam, UsesTheKnownLengthOnALongRun) {
  Random random = made::stream("run");
  const std::string head = made::bases(random, 40) + "C";
  const std::string tail = "G" + made::bases(random, 40);
  BeamGroups groups(1);
  std::size_t run = 14;
  for (const std::size_t copies : {4, 5, 6, 2, 3, 2})
    groups[0].insert(groups[0].end(), copies, {"", head + std::string(run++, 'T') + tail, ""});
  EXPECT_EQ(run_beam(groups, {98})[0].bases, head + std::string(16, 'T') + tail);
}

TEST(Beam, UsesCutOffReadsAndIgnoresForeignOnesAndAdapters) {
  Random random = made::stream("pieces");
  const Pool pool = made::pool(random, 60, 150);
  const made::Errors errors = {0.01, 0.01, 0.01};
  BeamGroups groups = beam_groups(random, pool, 1, errors);
  for (std::size_t index = 0; index < pool.size(); ++index) {
    const std::string& strand = pool[index];
    for (const std::string& piece :
         {strand.substr(0, 90), strand.substr(0, 70), strand.substr(0, 110), strand.substr(50),
          strand.substr(75), strand.substr(95), made::bases(random, 20) + strand,
          made::bases(random, 150)})
      groups[index].push_back({"", made::with_errors(random, piece, errors), ""});
  }
  EXPECT_GE(beam_exact(run_beam(groups, {150}), pool), 55);
}

TEST(Beam, LearnsWhatQualitiesMeanEvenIfTheyLie) {
  for (const auto& [right, wrong] : {std::pair('I', '#'), std::pair('#', 'I')}) {
    Random random = made::stream("qualities");
    const Pool pool = made::pool(random, 200, 100);
    BeamGroups groups;
    for (const std::string& strand : pool) {
      groups.push_back(made::reads(random, {strand}, groups.size() < 40 ? 6 : 2, {0.02}));
      for (Read& read : groups.back()) {
        for (std::size_t at = 0; at < 100; ++at)
          read.qualities += read.bases[at] == strand[at] ? right : wrong;
      }
    }
    // Two reads are both wrong somewhere in 4% of clusters; without qualities each dispute is a
    // toss.
    EXPECT_GE(beam_exact(run_beam(groups, {100}), pool), 180);
    EXPECT_LE(beam_exact(run_beam(groups, {100}, {.use_qualities = false}), pool), 100);
  }
}

TEST(Beam, ConfidenceIsTheShareThatIsRight) {
  Random random = made::stream("confidence");
  const Pool pool = made::pool(random, 500, 80);
  const auto estimates = run_beam(beam_groups(random, pool, 4, {0.02, 0.02, 0.02}), {80});
  double expected = 0;
  int runners_up = 0;
  for (std::size_t index = 0; index < pool.size(); ++index) {
    expected += estimates[index].confidence;
    runners_up += static_cast<int>(std::ranges::count(estimates[index].alternatives, pool[index]));
  }
  const int exact = beam_exact(estimates, pool);
  EXPECT_NEAR(exact, expected, 25);
  EXPECT_GT(runners_up, (500 - exact) / 2);
}

TEST(Beam, ReadsOfOneMoleculeEarnLessConfidence) {
  Random random = made::stream("kin");
  const Pool pool = made::pool(random, 300, 100);
  BeamGroups groups;
  for (const std::string& strand : pool) {
    const auto molecules =
        made::reads(random, {strand}, static_cast<int>(1 + groups.size() % 4), {0.002});
    groups.emplace_back();
    for (const Read& molecule : molecules) groups.back().insert(groups.back().end(), 8, molecule);
  }
  const auto estimates = run_beam(groups, {100});
  for (std::size_t index = 0; index < pool.size(); index += 4)
    EXPECT_LT(estimates[index].confidence, 0.99);
}

/// Each strand has three molecules, of which the first has most of the reads.
BeamGroups reads_of_few_molecules(Random& random, const Pool& pool) {
  BeamGroups groups;
  for (const std::string& strand : pool) {
    std::vector<Read>& group = groups.emplace_back();
    for (const int depth : {groups.size() % 4 == 0 ? 7 : 3, 3, 2}) {
      const std::string molecule = made::with_errors(random, strand, {0.012, 0.002, 0.001});
      for (const Read& read : made::reads(random, {molecule}, depth, {0.003}))
        group.push_back(read);
    }
  }
  return groups;
}

TEST(Beam, TwoMoleculesOutweighOneWithMoreReads) {
  Random random = made::stream("molecules");
  const Pool pool = made::pool(random, 400, 100);
  const auto estimates = run_beam(reads_of_few_molecules(random, pool), {100});
  // A vote of reads is right only where the first molecule has no substitution: 30 times in 100.
  int right = 0;
  for (std::size_t index = 3; index < pool.size(); index += 4)
    right += estimates[index].bases == pool[index];
  EXPECT_GE(right, 70);
  for (std::size_t index = 0; index < pool.size(); ++index) {
    if (estimates[index].confidence > 0.999) {
      EXPECT_EQ(estimates[index].bases, pool[index]) << index;
    }
  }
}

TEST(Beam, KinshipDependsOnNeitherOrderNorThreads) {
  Random random = made::stream("order of kin");
  BeamGroups groups = reads_of_few_molecules(random, made::pool(random, 200, 100));
  std::vector<StrandEstimate> expected;
  with_threads(1, [&] { expected = run_beam(groups, {100}); });
  for (std::vector<Read>& group : groups) random.shuffle(group);
  with_threads(3, [&] { EXPECT_TRUE(run_beam(groups, {100}) == expected); });
}

TEST(Beam, ATreeCodeMendsLoneReadsOfEitherOrientation) {
  Random random = made::stream("tree");
  const HalfRateTree tree;
  Pool pool = pool_under(tree, random, 40);
  for (std::size_t index = 0; index < pool.size(); index += 2)
    pool[index] = reverse_complement(pool[index]);
  const BeamGroups groups = beam_groups(random, pool, 1, {0.02, 0.015, 0.005});
  EXPECT_GE(beam_exact(run_beam(groups, {100, false, &tree}), pool), 35);
  EXPECT_LE(beam_exact(run_beam(groups, {100}), pool), 5);
}

TEST(Beam, APriorHelpsStrandsThatObeyItAndSparesOthers) {
  Random random = made::stream("prior");
  const NoRepeats rule;
  const HalfRateTree tree;
  const Pool obeying = pool_under(rule, random, 100);
  const BeamGroups few = beam_groups(random, obeying, 3, {0.02, 0.02, 0.02});
  EXPECT_GT(beam_exact(run_beam(few, {100, true, &rule}), obeying),
            beam_exact(run_beam(few, {100}), obeying) + 5);
  const Pool others = made::pool(random, 15, 100);
  const BeamGroups many = beam_groups(random, others, 12, {0.02, 0.02, 0.02});
  EXPECT_EQ(beam_exact(run_beam(many, {100, false, &rule}), others), 15);
  EXPECT_EQ(beam_exact(run_beam(many, {100, false, &tree}), others), 15);
}

TEST(Beam, DependsOnNeitherOrderNorThreadsNorInstructionSet) {
  Random random = made::stream("order");
  BeamGroups groups = beam_groups(random, made::pool(random, 60, 100), 5, {0.03, 0.03, 0.03});
  const auto expected = run_beam(groups, {100});
  std::ranges::reverse(groups);
  for (std::vector<Read>& group : groups) random.shuffle(group);
  std::vector<StrandEstimate> estimates;
  hwy::SetSupportedTargetsForTest(HWY_STATIC_TARGET);
  with_threads(1, [&] { estimates = run_beam(groups, {100}); });
  hwy::SetSupportedTargetsForTest(0);
  std::ranges::reverse(estimates);
  EXPECT_TRUE(estimates == expected);
}

TEST(Beam, ASavedModelGivesTheSameStrandsAndDamageIsRefused) {
  Random random = made::stream("model");
  const BeamGroups groups = beam_groups(random, made::pool(random, 60, 100), 5, {0.04, 0.02, 0.01});
  const test::ScratchFolder folder;
  const std::string path = folder.path("model.json");
  const auto learnt = run_beam(groups, {100}, {.save_model = path});
  EXPECT_TRUE(run_beam(groups, {100}, {.model = path}) == learnt);
  const beam::Models models = beam::load_models(path);
  EXPECT_NEAR(models.search.rates[beam::kSubstitution], 0.04, 0.006);
  EXPECT_NEAR(models.search.rates[beam::kDeletion], 0.02, 0.005);

  const std::string text = beam::format_models(models);
  const auto refusal = [&](std::string_view old, std::string_view replacement) -> std::string {
    try {
      static_cast<void>(beam::parse_models(
          std::string(text).replace(text.find(old), old.size(), replacement), "m"));
    } catch (const DataError& error) {
      return error.what();
    }
    return "";
  };
  EXPECT_THAT(refusal("\"version\": 1", "\"version\": 2"), testing::HasSubstr("newer program"));
  EXPECT_THAT(refusal("\"rates\": [", "\"rates\": [-"), testing::HasSubstr("search.rates[0]"));
  EXPECT_THAT(refusal("\"search\":", "\"search\""), testing::StartsWith("m:4:"));
  EXPECT_THAT(refusal("jdna", "other"), testing::HasSubstr("not a consensus model"));
}

/// The plain twin of the kernel: all alignments, with no band and no way to lose a read.
double plain_log_likelihood(std::string_view strand, std::string_view read,
                            const beam::ErrorModel& model) {
  using Row = std::vector<beam::ByState<double>>;
  Row row(read.size() + 1);
  row[0][beam::kAfterMatch] = model.start.lengths[beam::end_index(0)];
  for (const beam::Context context : beam::contexts_of(strand)) {
    const std::size_t base = beam::centre_of(context);
    Row next(row.size());
    for (std::size_t at = 0; at < row.size(); ++at) {
      const bool more = at < read.size();
      const std::size_t seen = more ? base_code(read[at]) : 0;
      for (std::size_t state = 0; state < beam::kStates; ++state) {
        const beam::Chances p = model.chances(state, context, 0);
        next[at][beam::kAfterDeletion] += row[at][state] * p[base];
        if (more && seen == base)
          next[at + 1][beam::kAfterMatch] += 4 * row[at][state] * (1 - p[0] - p[1] - p[2] - p[3]);
        if (more && seen != base)
          next[at + 1][beam::kAfterWrongBase] += 4 * row[at][state] * p[seen];
      }
      for (std::size_t state = 0; state < beam::kStates; ++state) {
        const beam::Chances p = model.chances(state, context, 0);
        if (more) next[at + 1][beam::kAfterWrongBase] += 4 * next[at][state] * p[4 + seen];
        next[at][state] *= 1 - p[4] - p[5] - p[6] - p[7];
      }
    }
    row = next;
  }
  return std::log((row.back()[0] + row.back()[1] + row.back()[2]) *
                  model.end.lengths[beam::end_index(0)]);
}

TEST(Beam, TheKernelAgreesWithItsPlainTwin) {
  Random random = made::stream("twin");
  const beam::ErrorModel model = beam::uniform_model({0.03F, 0.02F, 0.02F});
  const std::string strand = made::bases(random, 60);
  for (const int depth : {1, 3, 11}) {
    std::vector<std::string> texts;
    double expected = 0;
    for (int copy = 0; copy < depth; ++copy) {
      // The ends are left whole, since the twin knows no overhangs.
      texts.push_back(strand.substr(0, 12) +
                      made::with_errors(random, strand.substr(12, 36), {0.02, 0.02, 0.02}) +
                      strand.substr(48));
      expected += plain_log_likelihood(strand, texts.back(), model);
    }
    std::vector<beam::PlacedRead> reads;
    for (const std::string& text : texts) reads.push_back({text, {}});
    const std::vector<std::string_view> strands = {strand};
    EXPECT_NEAR(beam::Scorer().log_likelihoods(strands, reads, model)[0], expected, 0.03 * depth);
  }
}

}  // namespace
}  // namespace jdna
