#include <fmt/core.h>

#include <algorithm>

#include "channel/channel.hpp"
#include "core/error.hpp"

namespace jdna {
namespace {

// `size` is 0 where any will do.
void check_weights(const std::vector<double>& weights, std::string_view stage, std::string_view key,
                   std::size_t size = 0) {
  constexpr std::size_t kMostWeights = 10000;
  if (weights.empty()) return;
  if (size != 0 && weights.size() != size)
    throw ConfigError(
        fmt::format("channel.{}.{} has {} weights; give {}, for {}", stage, key, weights.size(),
                    size, size == 4 ? "A, C, G and T" : "A>C, A>G, A>T, C>A and so on to T>G"));
  if (weights.size() > kMostWeights)
    throw ConfigError(fmt::format("channel.{}.{} has {} weights; give at most {}", stage, key,
                                  weights.size(), kMostWeights));
  if (std::ranges::min(weights) < 0 || std::ranges::max(weights) <= 0)
    throw ConfigError(
        fmt::format("channel.{}.{} has a negative weight or only zeros; give at least one above 0",
                    stage, key));
}

void check_error_options(const ErrorOptions& errors, std::string_view stage) {
  check_weights(errors.substitution.bases, stage, "substitution_matrix", 12);
  check_weights(errors.substitution.runs, stage, "substitution_runs");
  check_weights(errors.substitution.profile, stage, "substitution_profile");
  check_weights(errors.insertion.bases, stage, "insertion_bases", 4);
  check_weights(errors.insertion.runs, stage, "insertion_runs");
  check_weights(errors.insertion.profile, stage, "insertion_profile");
  check_weights(errors.insertion.homopolymers, stage, "insertion_homopolymers");
  check_weights(errors.deletion.bases, stage, "deletion_bases", 4);
  check_weights(errors.deletion.runs, stage, "deletion_runs");
  check_weights(errors.deletion.profile, stage, "deletion_profile");
  check_weights(errors.deletion.homopolymers, stage, "deletion_homopolymers");
  if (errors.burst.value_or(0) >= 1)
    throw ConfigError(fmt::format("channel.{}.burst is 1, so no burst would end; lower it", stage));
}

void check_adapter(const std::string& adapter, std::string_view key) {
  if (adapter != "none" && adapter.find_first_not_of(kBases) != std::string::npos)
    throw ConfigError(fmt::format(
        "channel.sequencing.{} has letters other than A, C, G and T; give bases, or none", key));
}

}  // namespace

void check_channel_options(const ChannelOptions& options) {
  const SequencingOptions& sequencing = options.sequencing;
  if (sequencing.depth.has_value() == sequencing.reads.has_value())
    throw ConfigError(fmt::format(
        "channel.sequencing.depth and channel.sequencing.reads are both {}; give one of them",
        sequencing.depth ? "set" : "unset"));
  if (options.storage.half_lives && options.storage.years)
    throw ConfigError(
        "channel.storage.half_lives and channel.storage.years are both set; give one of them");
  check_error_options(options.synthesis.errors, "synthesis");
  check_error_options(options.storage.errors, "storage");
  check_error_options(options.pcr.errors, "pcr");
  check_error_options(sequencing.errors, "sequencing");
  check_weights(options.synthesis.lost_start_nt, "synthesis", "lost_start_nt");
  check_weights(options.synthesis.lost_end_nt, "synthesis", "lost_end_nt");
  check_weights(sequencing.cut_lengths, "sequencing", "cut_lengths");
  check_weights(sequencing.extra_start_nt, "sequencing", "extra_start_nt");
  check_weights(sequencing.extra_end_nt, "sequencing", "extra_end_nt");
  check_weights(sequencing.short_extra_end_nt, "sequencing", "short_extra_end_nt");
  check_adapter(sequencing.start_adapter, "start_adapter");
  check_adapter(sequencing.end_adapter, "end_adapter");
}

}  // namespace jdna
