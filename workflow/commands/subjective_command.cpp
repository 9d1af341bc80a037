#include <fmt/core.h>

#include <cstdint>

#include "core/error.hpp"
#include "workflow/cli/command.hpp"
#include "workflow/subjective/actions.hpp"

namespace jdna {
namespace {

int run_subjective_command(const Invocation& invocation) {
  const std::string& action = invocation.arguments[0];
  if (action == "prepare") return subjective::run_prepare(invocation);
  if (action == "analyze" || action == "analyse") return subjective::run_analyze(invocation);
  throw ConfigError(
      fmt::format("subjective has no action '{}'; choose prepare or analyze", action));
}

}  // namespace

Command subjective_command() {
  return {
      .name = "subjective",
      .summary = "Prepare a DSCQS test of decoded pictures, or analyze its votes",
      .arguments = "prepare RUN|PAIRS.csv --out STUDY | analyze STUDY VOTES...",
      .max_arguments = SIZE_MAX,
      .description =
          "prepare makes a static site from a run made with --keep, or from a CSV file with the\n"
          "columns reference and decoded. Publish STUDY/site alone. Without --seed, each study\n"
          "draws a seed of its own. analyze screens observers by ITU-R BT.500-13, and writes mean\n"
          "difference scores and a page.",
      .example =
          "workflow subjective prepare results/ctc --out study --where trial=1\n"
          "workflow subjective analyze study votes/",
      .options = {{"out,o", "DIR",
                   "the study's folder; for analyze, the results' (STUDY/analysis)"},
                  {.name = "where",
                   .value_name = "COLUMN=VALUE",
                   .help = "use only such rows; values of one column are alternatives",
                   .repeatable = true},
                  {"training", "RUN|CSV", "take the training pairs from other material"},
                  {"completion-code", "CODE",
                   "give every observer this code, not one of their own"}},
      .sections = {"metrics", "vmaf_model"},
      .run = run_subjective_command};
}

}  // namespace jdna
