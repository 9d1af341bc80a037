#include "workflow/run/run_facts.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <chrono>
#include <filesystem>

#include "channel/channel.hpp"
#include "codec/source.hpp"
#include "workflow/sweep/fingerprint.hpp"
#include "workflow/sweep/picture_files.hpp"
#include "workflow/sweep/plan_yaml.hpp"
#include "workflow/version.hpp"

namespace jdna {
namespace {

// The model is no key's value when it is found on the machine, yet it decides a column.
std::uint64_t hash_vmaf_models(const Plan& plan, std::uint64_t hash) {
  // Without a picture nothing is scored, and a missing model is worth no warning.
  const auto is_picture = [](const InputFacts& input) {
    return is_sample(input.path) || looks_like_picture(input.path);
  };
  if (std::ranges::none_of(plan.inputs, is_picture)) return hash;
  for (const PlannedExperiment& experiment : plan.experiments) {
    const Experiment& sweep = experiment.sweep;
    for (std::uint64_t variant = 0; variant < sweep.variants(Stage::kMetrics); ++variant) {
      const Settings settings = sweep.settings_at(sweep.offset(Stage::kMetrics, variant));
      hash = hash_text(vmaf_model_signature(settings.metrics), hash);
    }
  }
  return hash;
}

std::uint64_t hash_replayed_file(const std::string& path) {
  if (std::filesystem::is_regular_file(path) || std::filesystem::is_directory(path))
    return hash_file(path);
  // What came through a pipe is gone, so that run is like no other.
  return static_cast<std::uint64_t>(std::chrono::system_clock::now().time_since_epoch().count());
}

std::uint64_t hash_run(const Plan& plan, const RunOptions& options,
                       const std::vector<std::string>& replayed_files) {
  const Route& route = options.route;
  std::uint64_t hash = hash_text(fmt::format("{} {} {} {}", options.keep, stage_index(route.first),
                                             stage_index(route.last), route.codec_is_named),
                                 hash_plan(plan));
  if (route.passes(Stage::kMetrics)) hash = hash_vmaf_models(plan, hash);
  for (const std::string& path : replayed_files) hash = mix64(hash + hash_replayed_file(path));
  return hash;
}

}  // namespace

RunFacts describe_run(const Plan& plan, const RunOptions& options,
                      const std::vector<std::string>& replayed_files,
                      const std::string& command_line) {
  RunFacts facts{.name = plan.name,
                 .version = program_version(),
                 .command = command_line,
                 .fingerprint = hash_name(hash_run(plan, options, replayed_files)),
                 .points = plan.rows,
                 .shard = options.shard.number,
                 .shards = options.shard.count,
                 .inputs = plan.inputs};
  for (const PlannedExperiment& experiment : plan.experiments) {
    ExperimentFacts& described = facts.experiments.emplace_back(ExperimentFacts{experiment.name});
    for (const Axis& axis : experiment.sweep.axes()) described.swept_keys.push_back(axis.key);
    if (options.route.passes(Stage::kChannel))
      described.channel = describe_channel(experiment.sweep.base().channel);
  }
  return facts;
}

}  // namespace jdna
