#include <fmt/core.h>

#include <algorithm>
#include <chrono>
#include <filesystem>
#include <nlohmann/json.hpp>
#include <utility>

#include "channel/channel.hpp"
#include "codec/codec.hpp"
#include "core/error.hpp"
#include "core/files/csv.hpp"
#include "core/log.hpp"
#include "core/parallel.hpp"
#include "core/text.hpp"
#include "metrics/measures/vmaf/model.hpp"
#include "workflow/cli/arguments.hpp"
#include "workflow/output/progress.hpp"
#include "workflow/output/stopwatch.hpp"
#include "workflow/report/report.hpp"
#include "workflow/results/folder_claim.hpp"
#include "workflow/run/runner.hpp"
#include "workflow/run/summary.hpp"
#include "workflow/sweep/fingerprint.hpp"
#include "workflow/sweep/inputs.hpp"
#include "workflow/sweep/plan_yaml.hpp"
#include "workflow/version.hpp"

namespace jdna {
namespace {

Stage stage_option(const Invocation& invocation, std::string_view option, Stage first, Stage last) {
  const std::vector<std::string> words(kStageNames.begin() + stage_index(first),
                                       kStageNames.begin() + stage_index(last) + 1);
  return static_cast<Stage>(stage_index(first) + read_argument_choice(invocation.value(option),
                                                                      words,
                                                                      fmt::format("--{}", option)));
}

RunOptions run_options(const Invocation& invocation) {
  RunOptions options;
  Route& route = options.route;
  if (invocation.has("from") != invocation.has("replay")) {
    throw ConfigError(
        "--from and --replay go together; write, say, --from select --replay reads.fastq");
  }
  if (invocation.has("from"))
    route.first = stage_option(invocation, "from", Stage::kChannel, Stage::kDecode);
  if (invocation.has("until"))
    route.last = stage_option(invocation, "until", route.first, Stage::kMetrics);
  if (invocation.values("replay").size() > (route.first == Stage::kSelect ? 2 : 1)) {
    throw ConfigError(
        "--replay is given too often; give it twice only for read pairs with --from select, and a "
        "folder for several files");
  }
  if (invocation.has("shard")) options.shard = parse_shard(invocation.value("shard"));
  // The files are what a replay or an early stop is for.
  options.keep =
      invocation.has("keep") || invocation.has("replay") || route.last != Stage::kMetrics;
  return options;
}

// The model is no key's value when it is found on the machine, yet it decides a column.
std::uint64_t hash_vmaf_models(const Plan& plan, std::uint64_t hash) {
  const auto is_picture = [](const InputFacts& input) {
    return input.path.starts_with("sample:") || has_picture_suffix(input.path);
  };
  if (std::ranges::none_of(plan.inputs, is_picture)) return hash;
  for (const PlannedExperiment& experiment : plan.experiments) {
    const Experiment& sweep = experiment.sweep;
    for (std::uint64_t variant = 0; variant < sweep.variants(Stage::kMetrics); ++variant) {
      const MetricOptions options =
          sweep.settings_at(sweep.offset(Stage::kMetrics, variant)).metrics;
      if (std::ranges::count(chosen_metrics(options), "vmaf") == 0) continue;
      const auto model = quality::find_vmaf_model(options.vmaf_model);
      hash = hash_text(
          model ? fmt::format("{:.3f}", model->score({0.9, 0, 0.5, 0.8, 0.8, 0.9})) : "", hash);
    }
  }
  return hash;
}

RunFacts describe_run(const Plan& plan, const RunOptions& options, const Invocation& invocation) {
  std::uint64_t hash =
      hash_text(fmt::format("{} {} {}", options.keep, stage_index(options.route.first),
                            stage_index(options.route.last)),
                hash_plan(plan));
  if (options.route.passes(Stage::kMetrics)) hash = hash_vmaf_models(plan, hash);
  for (const std::string& path : invocation.values("replay")) {
    // What came through a pipe is gone, so that run is like no other.
    const bool lasts =
        std::filesystem::is_regular_file(path) || std::filesystem::is_directory(path);
    hash = mix64(hash + (lasts ? hash_file(path)
                               : static_cast<std::uint64_t>(
                                     std::chrono::system_clock::now().time_since_epoch().count())));
  }
  RunFacts facts{plan.name, program_version(),    invocation.command_line, hash_name(hash),
                 plan.rows, options.shard.number, options.shard.count,     plan.inputs};
  for (const PlannedExperiment& experiment : plan.experiments) {
    ExperimentFacts& described = facts.experiments.emplace_back(ExperimentFacts{experiment.name});
    for (const Axis& axis : experiment.sweep.axes()) described.swept_keys.push_back(axis.key);
    if (options.route.passes(Stage::kChannel))
      described.channel = describe_channel(experiment.sweep.base().channel);
  }
  return facts;
}

// Among good inputs a damaged picture gives failed rows. With no good one, nothing is worth
// running.
void refuse_only_damaged_pictures(const Plan& plan) {
  std::optional<Source> first;
  for (const InputFacts& input : plan.inputs) {
    if (!has_picture_suffix(input.path)) return;
    Source source = load_source(input.path);
    if (source.image) return;
    if (!first) first = std::move(source);
  }
  // A codec that stores bytes may still want the file, and then this does not throw.
  static_cast<void>(encode(*first, point_at(plan, 0).settings.codec_settings()));
}

std::string anchor_option(const Invocation& invocation) {
  if (!invocation.has("anchor")) return "";
  std::vector<std::string> names;
  for (const Codec& codec : codecs()) names.emplace_back(codec.name);
  return names[read_argument_choice(invocation.value("anchor"), names, "--anchor")];
}

int list_points(const Plan& plan, Shard shard, const Invocation& invocation) {
  std::string text = csv_line(point_columns(plan));
  std::uint64_t count = 0;
  for (std::uint64_t row = 0; row < plan.rows; ++row) {
    if (shard_of_row(row, shard.count) != shard.number) continue;
    text += csv_line(point_cells(plan, point_at(plan, row)));
    if (++count % 1000 == 0) invocation.print(std::exchange(text, ""));
  }
  invocation.print(text);
  log_info(fmt::format("{} points; nothing was run", count));
  invocation.write_json({{"points", count}});
  return kExitDone;
}

void log_run_start(const Plan& plan, const RunFacts& facts, const std::string& folder) {
  log_info(
      fmt::format("{}: {} points{} on {} thread{}, into {}", facts.name, facts.points,
                  facts.shards > 1 ? fmt::format(", shard {}/{},", facts.shard, facts.shards) : "",
                  thread_count(), thread_count() == 1 ? "" : "s", folder));
  for (std::size_t at = 0; at < plan.experiments.size(); ++at) {
    const ExperimentFacts& experiment = facts.experiments[at];
    if (experiment.channel.empty()) continue;
    const bool varies = plan.experiments[at].sweep.variants(Stage::kChannel) > 1;
    log_info(fmt::format("Channel of {}{}:\n{}", experiment.name,
                         varies ? ", before its sweep" : "", trim(experiment.channel)));
  }
}

int run_configuration(const Invocation& invocation) {
  const Stopwatch clock;
  if (invocation.has("config"))
    throw ConfigError("-c: `run` takes its configuration as the argument; remove -c");
  RunOptions options = run_options(invocation);
  const ReportOptions report{.anchor = anchor_option(invocation)};
  const bool replays = invocation.has("replay");
  const Plan plan =
      make_plan(read_configuration(invocation.arguments[0]), invocation.overrides,
                {.only = invocation.values("experiment"), .inputs_are_optional = replays});
  std::vector<std::string> inputs = invocation.values("replay");
  inputs.push_back(invocation.arguments[0]);
  for (const InputFacts& input : plan.inputs) inputs.push_back(input.path);
  invocation.refuse_overwriting(inputs, {});
  if (invocation.has("dry-run")) return list_points(plan, options.shard, invocation);
  if (replays) {
    const Experiment& sweep = plan.experiments[0].sweep;
    load_replay(options.route, invocation.values("replay"), sweep.base().reads);
    options.route.codec_is_named =
        sweep.place_of_key("codec.name") != nullptr || !plan.inputs[0].path.empty();
  } else {
    refuse_only_damaged_pictures(plan);
  }

  const RunFacts facts = describe_run(plan, options, invocation);
  const FolderClaim claim(invocation.value("out"), facts);
  if (is_finished(claim.path())) {
    log_info(fmt::format("{} holds this run already", claim.path()));
  } else {
    log_run_start(plan, facts, claim.path());
    write_file(claim.path() + "/config.yaml", plan_yaml(plan));
    run_plan(plan, options, claim.path());
    log_info("Simulated in " + duration_text(clock.seconds()));
  }
  const RunFolder run = read_run_folder(claim.path());
  write_report({&run, 1}, claim.path(), report);
  invocation.write_json(run_figures(run));
  invocation.print(run_summary(run));
  return kExitDone;
}

}  // namespace

Command run_command() {
  return {
      .name = "run",
      .summary = "Run the whole workflow for every point of a configuration",
      .arguments = "CONFIG",
      .description =
          "An interrupted run goes on from its finished points when it is started again.",
      .example =
          "workflow run configs/ctc.yaml --input photos\n"
          "workflow run results/ctc/points/ID/config.yaml --from select --replay reads.fastq.gz",
      .options = {{"out", "DIR", "the run's folder (default: results/NAME)"},
                  {.name = "input",
                   .value_name = "FILE|DIR",
                   .help = "in place of the file's inputs",
                   .key = "inputs",
                   .repeatable = true},
                  {.name = "experiment",
                   .value_name = "NAME",
                   .help = "run only this experiment",
                   .repeatable = true},
                  {"keep", "", "write each point's files into points/ID/"},
                  {"dry-run", "", "check everything and list the points"},
                  {"shard", "I/N", "run share I (from 1) of N; `report` merges them"},
                  {"from", "STAGE", "start at channel, select, consensus or decode"},
                  {.name = "replay",
                   .value_name = "FILE",
                   .help = "what that stage is given; twice for read pairs",
                   .repeatable = true},
                  {"until", "STAGE", "stop after encode, channel, select, consensus or decode"},
                  {"anchor", "CODEC", "the anchor of the report's BD-rates"}},
      .sections = {"codec", "strand", "constraints", "channel", "selector", "consensus", "metrics"},
      .run = run_configuration};
}

}  // namespace jdna
