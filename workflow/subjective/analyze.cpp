#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <nlohmann/json.hpp>

#include "core/error.hpp"
#include "core/files/output_file.hpp"
#include "core/log.hpp"
#include "workflow/output/text_table.hpp"
#include "workflow/results/folder_claim.hpp"
#include "workflow/subjective/actions.hpp"
#include "workflow/subjective/analysis_page.hpp"
#include "workflow/subjective/analysis_tables.hpp"

namespace jdna::subjective {
namespace {

void refuse_publishing(const std::filesystem::path& folder, const std::string& study_folder) {
  const std::filesystem::path site =
      std::filesystem::weakly_canonical(std::filesystem::absolute(site_path(study_folder)));
  const std::filesystem::path out =
      std::filesystem::weakly_canonical(std::filesystem::absolute(folder));
  if (std::mismatch(site.begin(), site.end(), out.begin(), out.end()).first == site.end()) {
    throw ConfigError(
        fmt::format("{}: observers could read the results there; choose an --out outside {}",
                    folder.string(), site_path(study_folder)));
  }
}

Json analysis_json(const Analysis& analysis, const std::filesystem::path& folder) {
  const auto or_null = [](std::optional<double> value) { return value ? Json(*value) : Json(); };
  Json json = {{"study", analysis.study.id},
               {"out", folder.string()},
               {"observers", analysis.kept_observers},
               {"simulated_observers", analysis.simulated_observers},
               {"rejected", Json::array()},
               {"left_out", Json::array()},
               {"correlations", Json::object()},
               {"warnings", analysis.warnings}};
  for (std::size_t index = 0; index < analysis.screening.size(); ++index)
    if (analysis.screening[index].rejected)
      json["rejected"].push_back(analysis.ballots.accepted[index].file);
  for (const LeftOutFile& file : analysis.ballots.left_out)
    json["left_out"].push_back({{"file", file.file}, {"reason", file.reason}});
  for (const MetricAgreement& agreement : analysis.agreements) {
    json["correlations"][agreement.metric] = {{"pairs", agreement.pairs},
                                              {"pearson", or_null(agreement.pearson)},
                                              {"spearman", or_null(agreement.spearman)}};
  }
  return json;
}

std::string analysis_text(const Analysis& analysis, const std::filesystem::path& folder) {
  std::string text = text_table(condition_rows(analysis, Reader::kPerson)) + '\n';
  if (!analysis.agreements.empty())
    text += text_table(correlation_rows(analysis, Reader::kPerson)) + '\n';
  for (std::size_t index = 0; index < analysis.screening.size(); ++index) {
    if (analysis.screening[index].rejected)
      text += fmt::format("Rejected by screening: {}\n", analysis.ballots.accepted[index].file);
  }
  return text + fmt::format("Observers kept: {} of {}{}. See {} and scores.csv beside it.\n",
                            analysis.kept_observers, analysis.screening.size(),
                            analysis.simulated_observers > 0 ? " (simulated votes)" : "",
                            (folder / "report.html").string());
}

}  // namespace

int run_analyze(const Invocation& invocation) {
  if (invocation.arguments.size() < 3) {
    throw ConfigError(fmt::format("{} missing; write: workflow subjective analyze STUDY VOTES...",
                                  invocation.arguments.size() < 2
                                      ? "the study and its votes are"
                                      : "the files or folders of votes are"));
  }
  for (const char* option : {"where", "training", "completion-code"}) {
    if (invocation.has(option))
      throw ConfigError(fmt::format("--{} is for prepare alone; leave it out", option));
  }
  const std::string& study_folder = invocation.arguments[1];
  Study study = read_key(study_folder);
  const std::filesystem::path folder = invocation.has("out")
                                           ? std::filesystem::path(invocation.value("out"))
                                           : std::filesystem::path(study_folder) / "analysis";
  refuse_publishing(folder, study_folder);
  std::vector<std::string> inputs =
      votes_files({invocation.arguments.begin() + 2, invocation.arguments.end()});
  Ballots ballots = read_ballots(study, inputs);
  for (const LeftOutFile& file : ballots.left_out)
    log_warning(fmt::format("{}: left out, {}", file.file, file.reason));
  if (ballots.accepted.empty()) {
    throw DataError(
        fmt::format("{}: no file has complete votes of this study; name the files that "
                    "observers saved",
                    study_folder));
  }
  const Analysis analysis = analyze_study(std::move(study), std::move(ballots));

  const std::vector<std::pair<std::string, std::string>> files = {
      {folder / "scores.csv", labelled_csv(score_rows(analysis, Reader::kProgram), analysis)},
      {folder / "conditions.csv",
       labelled_csv(condition_rows(analysis, Reader::kProgram), analysis)},
      {folder / "correlations.csv",
       labelled_csv(correlation_rows(analysis, Reader::kProgram), analysis)},
      {folder / "observers.csv", labelled_csv(observer_rows(analysis), analysis)},
      {folder / "report.html", analysis_page(analysis)}};
  std::vector<std::string> outputs;
  outputs.reserve(files.size());
  for (const auto& [path, content] : files) outputs.push_back(path);
  inputs.push_back(key_path(study_folder));
  invocation.refuse_overwriting(inputs, outputs);
  if (std::filesystem::exists(folder / "report.html") &&
      !std::filesystem::exists(folder / "scores.csv")) {
    throw ConfigError(
        fmt::format("{}: it holds another report; choose another --out", folder.string()));
  }
  make_folder(folder);
  for (const auto& [path, content] : files) write_file(path, content);

  for (const std::string& warning : analysis.warnings) log_warning(warning);
  invocation.print(analysis_text(analysis, folder));
  invocation.write_json(analysis_json(analysis, folder));
  return kExitDone;
}

}  // namespace jdna::subjective
