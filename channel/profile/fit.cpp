#include "channel/profile/fit.hpp"

#include <algorithm>
#include <cmath>

#include "channel/channel.hpp"
#include "channel/profile/adjust.hpp"
#include "channel/profile/end_fit.hpp"
#include "channel/profile/error_fit.hpp"
#include "channel/profile/profiler.hpp"

namespace jdna::channel {
namespace {

// Each round's reads, relative to the last, whose noise alone stays in the result.
constexpr std::array kRoundSizes{0.15, 0.15, 0.15, 0.3, 0.3, 0.5, 0.5, 1.0};
constexpr std::size_t kRoundsToSettle = 3;

// Enough for rates to about 1%, or well within the noise of the real reads where that is less.
double reads_for_last_round(const ReadProfile& real) {
  constexpr double kWantedEvents = 150'000;
  const double events_per_read = std::max(1e-3, moment_of(real.events_per_read) / real.placed);
  return std::clamp(std::min(kWantedEvents / events_per_read, 15 * real.placed), 5e3, 2e5);
}

ReadProfile simulate_profile(const Pool& pool, ChannelOptions options, double reads,
                             std::uint64_t round) {
  // A simulation that gives far fewer reads than the depth says must still come to an end.
  constexpr double kMostReplicates = 2000;
  const double depth = std::min(kHighestSimulatedDepth, *options.sequencing.depth);
  options.sequencing.depth = depth;
  const auto count = std::min(pool.size(), static_cast<std::size_t>(reads / depth) + 1);
  Pool sample;
  for (std::size_t index = 0; index < count; ++index)
    sample.push_back(pool[index * pool.size() / count]);
  const double replicates =
      std::clamp(std::round(reads / depth / static_cast<double>(count)), 1.0, kMostReplicates);
  Profiler profiler(sample);
  for (std::uint64_t replicate = 0; static_cast<double>(replicate) < replicates; ++replicate) {
    if (replicate > 0) profiler.start_replicate();
    simulate_channel(
        sample, {}, options, {round, replicate},
        [&](const std::vector<Read>& batch, const std::vector<Read>&) { profiler.add(batch); });
  }
  return profiler.finish();
}

}  // namespace

ChannelOptions fit_channel(const ReadProfile& real, const Pool& pool) {
  ErrorFit errors(real);
  EndFit ends(real);
  const auto present_options = [&] {
    ChannelOptions options;
    errors.write_to(options);
    ends.write_to(options);
    const bool even = options.sequencing.sampling == Sampling::kEven;
    const double designs =
        static_cast<double>(pool.size()) * (even ? 1 - options.synthesis.dropout : 1);
    options.sequencing.depth =
        rounded((holds_foreign_reads(real) ? real.placed : real.reads) / designs);
    return options;
  };
  for (std::size_t round = 0; round < kRoundSizes.size(); ++round) {
    const ReadProfile simulated = simulate_profile(
        pool, present_options(), kRoundSizes[round] * reads_for_last_round(real), round);
    if (simulated.placed == 0) break;
    errors.adjust(simulated, round >= kRoundsToSettle);
    if (round + 1 < kRoundSizes.size()) errors.adjust_runs_and_profiles(simulated);
    ends.adjust(simulated);
  }
  return present_options();
}

}  // namespace jdna::channel
