#include <gmock/gmock.h>
#include <rapidcheck.h>

#include "core/error.hpp"
#include "core/parallel.hpp"
#include "tests/codec/helix/helix_test_support.hpp"

namespace jdna::helix {
namespace {

using ::testing::HasSubstr;
using ::testing::ThrowsMessage;

/// Checks the pool of a file of zeros, the hardest kind, and returns its size.
std::size_t expect_complying_round_trip(const HelixOptions& options, const Demands& demands,
                                        std::size_t bytes = 600) {
  const Bytes file(bytes, 0);
  Pool pool = test_pool(file, options, 0, demands);
  EXPECT_EQ(count_violating_strands(pool, demands.constraints), 0U);
  const auto& [forward, reverse] = demands.strand.primers;
  for (std::string& strand : pool) {
    EXPECT_EQ(strand.size(), static_cast<std::size_t>(demands.strand.length_nt));
    EXPECT_TRUE(strand.starts_with(forward) && strand.ends_with(reverse));
    strand = strand.substr(forward.size(), demands.strand.insert_nt());
  }
  const ReadFile read = read_test_pool(pool);
  EXPECT_EQ(read.file, file) << read.note;
  return pool.size();
}

auto refuses_naming(const std::string& text) { return ThrowsMessage<ConfigError>(HasSubstr(text)); }

auto writer_for(HelixOptions options, const Demands& demands) {
  return [=] { PoolWriter(options, demands, 0); };
}

const std::vector<HelixOptions> kEachCode = {
    {}, {.bits_per_nt = kMaxBitsPerNt}, {.protection = Protection::kDropout}};

TEST(HelixWriter, EveryLengthCompliesWithEachPrimerPreset) {
  for (int length_nt = 100; length_nt <= 300; ++length_nt) {
    SCOPED_TRACE(length_nt);
    Demands demands{{.length_nt = length_nt}};
    const std::size_t preset = length_nt % 4;
    if (preset < primer_presets().size()) demands.strand.primers = primer_presets()[preset].primers;
    expect_complying_round_trip(kEachCode[length_nt % 3], demands, 300);
  }
}

TEST(HelixWriter, MeetsTighterAndLopsidedLimits) {
  const std::vector<Constraints> limits = {{.gc_max = 0.5},
                                           {.gc_min = 0.5, .gc_max = 0.5},
                                           {.gc_min = 0.25, .gc_max = 0.3},
                                           {.gc_min = 0.7, .gc_max = 0.8},
                                           {.max_run = 1},
                                           {.max_run = 2},
                                           {.max_run = 7},
                                           {.max_repeats = 1},
                                           {.max_hairpin_stem_nt = 7}};
  for (std::size_t at = 0; at < limits.size(); ++at) {
    SCOPED_TRACE(at);
    for (const HelixOptions& options : kEachCode)
      expect_complying_round_trip(options, {{}, limits[at]});
  }
}

TEST(HelixWriter, KeepsRunsFromCrossingThePrimerJoins) {
  const Demands demands{{100, {"ACGTACGTCAGTCAGTAGGG", "TTTACGCATGCAGTCCATGA"}}, {.gc_max = 0.5}};
  for (const HelixOptions& options : kEachCode) expect_complying_round_trip(options, demands);
}

TEST(HelixWriter, StoresTinyFiles) {
  for (const std::size_t bytes : {0, 1, 2, 37, 127, 128}) {
    for (const HelixOptions& options : kEachCode) expect_complying_round_trip(options, {}, bytes);
  }
  EXPECT_EQ(expect_complying_round_trip({.bits_per_nt = kMaxBitsPerNt}, {}, 1), 1U);
}

TEST(HelixWriter, ReachesTheTargetDensity) {
  const std::size_t strands =
      expect_complying_round_trip({.bits_per_nt = kMaxBitsPerNt}, {}, 200'000);
  EXPECT_GE(8 * 200'000 / (200.0 * strands), 1.87);
}

TEST(HelixWriter, SpendsEveryStrandThatTheNetRateAllows) {
  for (const double rate : {0.25, 0.75, 1.0, 1.5, 1.8}) {
    for (const Protection protection :
         {Protection::kDropout, Protection::kBalanced, Protection::kErrors}) {
      EXPECT_EQ(expect_complying_round_trip({rate, protection}, {{150}}, 19'456),
                static_cast<std::size_t>(8 * 19'456 / (150 * rate)));
    }
  }
}

TEST(HelixWriter, ProtectionAndInnerRateSetTheSplit) {
  const auto code_for = [](HelixOptions options) { return make_plan(options, {}).code; };
  EXPECT_EQ(code_for({1.0, Protection::kDropout}).kind, CodeKind::kSealed);
  EXPECT_GT(code_for({1.0, Protection::kBalanced}).tree_bits,
            code_for({1.0, Protection::kErrors}).tree_bits);
  EXPECT_EQ(code_for({1.0, Protection::kDropout, 1.37}).tree_bits, 274);
}

TEST(HelixWriter, RefusesTheImpossibleByName) {
  EXPECT_THAT(writer_for({}, {{99}}), refuses_naming("constraints.min_length_nt"));
  EXPECT_THAT(writer_for({}, {{101}, {.gc_min = 0.5, .gc_max = 0.5}}),
              refuses_naming("constraints.gc_min"));
  EXPECT_THAT(writer_for({}, {{}, {.gc_min = 0, .gc_max = 0.01}}),
              refuses_naming("constraints.gc_max"));
  EXPECT_THAT(writer_for({}, {{200, {"ACGTAAAAC", "ACGT"}}}),
              refuses_naming("constraints.max_run"));
  EXPECT_THAT(writer_for({}, {{}, {.max_hairpin_stem_nt = 2}}),
              refuses_naming("constraints.max_hairpin_stem_nt"));
  EXPECT_THAT(writer_for({1.95}, {}), refuses_naming("codec.bits_per_nt"));
  EXPECT_THAT(writer_for({.inner_rate = 2}, {}), refuses_naming("codec.inner_rate"));
  EXPECT_THAT(writer_for({.bits_per_nt = 1.2, .inner_rate = 1.1}, {}),
              refuses_naming("codec.inner_rate"));
}

TEST(HelixWriter, ThreadsDoNotChangeThePool) {
  const Bytes file = test_file(50'000);
  Pool pools[2];
  for (const int threads : {1, 2})
    with_threads(threads, [&] { pools[threads - 1] = test_pool(file, {}); });
  EXPECT_EQ(pools[0], pools[1]);
}

TEST(HelixWriter, AnySettingsGiveARoundTrip) {
  EXPECT_TRUE(rc::check([] {
    const Bytes file = *rc::gen::arbitrary<Bytes>();
    const HelixOptions options{*rc::gen::inRange(10, 140) / 100.0,
                               static_cast<Protection>(*rc::gen::inRange(0, 3))};
    const int id = *rc::gen::inRange(0, kMaxId + 1) % *rc::gen::element(128, kMaxId + 1);
    const Demands demands{{*rc::gen::inRange(100, 301)}, {.max_run = *rc::gen::inRange(1, 5)}};
    RC_ASSERT(read_test_pool(test_pool(file, options, id, demands), id).file == file);
  }));
}

}  // namespace
}  // namespace jdna::helix
