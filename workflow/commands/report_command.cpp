#include <fmt/core.h>

#include <algorithm>
#include <limits>
#include <nlohmann/json.hpp>

#include "core/error.hpp"
#include "core/log.hpp"
#include "workflow/cli/command.hpp"
#include "workflow/report/report.hpp"
#include "workflow/results/folder_claim.hpp"
#include "workflow/results/merge.hpp"
#include "workflow/run/summary.hpp"

namespace jdna {
namespace {

std::string report_folder(const std::vector<std::string>& runs, const std::string& out) {
  if (runs.size() == 1) return runs[0];
  if (out.empty()) {
    std::string folder = "results/comparison";
    for (int number = 2; holds_results(folder); ++number)
      folder = fmt::format("results/comparison-{}", number);
    return folder;
  }
  if (read_run_facts(out)) {
    throw ConfigError(fmt::format("{}: holds a run and its own report; choose another --out", out));
  }
  return out;
}

int report_runs(const Invocation& invocation) {
  std::vector<std::string> folders = invocation.arguments;
  std::string out = invocation.value("out");
  std::vector<std::string> inputs;
  for (const std::string& folder : folders) {
    for (const char* name :
         {"/run.json", "/config.yaml", "/results.csv", "/timings.csv", "/counts.csv"})
      inputs.push_back(folder + name);
  }
  invocation.refuse_overwriting(inputs, {});
  const auto is_shard = [](const std::string& folder) {
    return finished_run_facts(folder).shards > 1;
  };
  // A whole run is its own only shard.
  if (std::ranges::any_of(folders, is_shard) || (folders.size() == 1 && !out.empty())) {
    out = merge_shards(folders, out);
    if (folders.size() > 1) log_info(fmt::format("Merged {} shards into {}", folders.size(), out));
    folders = {out};
  }
  std::vector<RunFolder> runs;
  runs.reserve(folders.size());
  for (const std::string& folder : folders) runs.push_back(read_run_folder(folder));
  if (invocation.has("submission") && runs.size() > 1)
    throw ConfigError("--submission takes one run; give one folder");
  const std::string folder = report_folder(folders, out);
  write_report(runs, folder, {.anchor = invocation.value("anchor")});
  // Last, since a submission cannot be written twice into one folder.
  if (invocation.has("submission")) write_submission(runs[0], invocation.value("submission"));

  Json figures{{"report", folder + "/report.html"}};
  for (const RunFolder& run : runs) figures["runs"].push_back(run_figures(run));
  invocation.write_json(figures);
  invocation.print(folder == runs[0].path ? run_summary(runs[0])
                                          : fmt::format("Report: {}/report.html\n", folder));
  return kExitDone;
}

}  // namespace

Command report_command() {
  return {.name = "report",
          .summary = "Write a run's report again, compare runs, or merge shards",
          .arguments = "DIR...",
          .max_arguments = std::numeric_limits<std::size_t>::max(),
          .example =
              "workflow report results/ctc --anchor goldman\n"
              "workflow report results/ctc-shard-* --out results/ctc",
          .options = {{"out,o", "DIR", "where to write (default: the run's own folder)"},
                      {"anchor", "CODEC", "the anchor of the BD-rates"},
                      {"submission", "DIR",
                       "also copy the pools and pictures of a run made with --keep there, under "
                       "the JPEG committee's names"}},
          .run = report_runs};
}

}  // namespace jdna
