#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>
#include <utility>

#include "codec/codec.hpp"
#include "core/error.hpp"
#include "core/files/csv.hpp"
#include "core/files/output_file.hpp"
#include "core/log.hpp"
#include "workflow/cli/arguments.hpp"
#include "workflow/output/counted.hpp"
#include "workflow/output/progress.hpp"
#include "workflow/output/stopwatch.hpp"
#include "workflow/report/report.hpp"
#include "workflow/results/folder_claim.hpp"
#include "workflow/run/run_facts.hpp"
#include "workflow/run/runner.hpp"
#include "workflow/run/summary.hpp"
#include "workflow/sweep/plan_yaml.hpp"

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

// An input is encoded again, which takes the codec to be the right one too.
bool names_codec(const Plan& plan) {
  return std::ranges::all_of(plan.experiments, [&plan](const PlannedExperiment& experiment) {
    return experiment.sweep.place_of_key("codec.name") != nullptr ||
           !plan.inputs[experiment.inputs[0]].path.empty();
  });
}

std::string anchor_option(const Invocation& invocation) {
  if (!invocation.has("anchor")) return "";
  const std::vector<std::string> names = codec_names();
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
  log_info(fmt::format("{}; nothing was run", counted(count, "point")));
  invocation.write_json({{"points", count}});
  return kExitDone;
}

int run_configuration(const Invocation& invocation) {
  const Stopwatch clock;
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
    load_replay(options.route, invocation.values("replay"), plan.experiments[0].sweep.base().reads);
    options.route.codec_is_named = names_codec(plan);
  } else {
    refuse_only_damaged_pictures(plan);
  }

  const RunFacts facts =
      describe_run(plan, options, invocation.values("replay"), invocation.command_line);
  const FolderClaim claim(invocation.value("out"), facts);
  invocation.refuse_overwriting({}, files_of_run(claim.path()));
  invocation.check_json_is_writable();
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
  invocation.print(run_summary(run));
  invocation.write_json(run_figures(run));
  return kExitDone;
}

}  // namespace

Command run_command() {
  return {
      .name = "run",
      .summary = "Run the whole workflow for every point of a configuration",
      .arguments = "CONFIG",
      .argument_is_config = true,
      .description =
          "An interrupted run goes on from its finished points when it is started again.",
      .example =
          "workflow run configs/ctc.yaml --input photos\n"
          "workflow run results/ctc/points/ID/config.yaml --from select --replay reads.fastq.gz",
      .options = {{"out,o", "DIR", "the run's folder (default: results/NAME)"},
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
