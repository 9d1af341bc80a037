#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <filesystem>
#include <nlohmann/json.hpp>
#include <set>
#include <string>
#include <vector>

#include "codec/source.hpp"
#include "core/error.hpp"
#include "core/images/image_file.hpp"
#include "core/log.hpp"
#include "core/parallel.hpp"
#include "metrics/metrics.hpp"
#include "workflow/cli/command.hpp"
#include "workflow/commands/picture_pairs.hpp"
#include "workflow/config/settings.hpp"
#include "workflow/output/text_table.hpp"

namespace jdna {
namespace {

Image picture_to_score(const std::string& path) {
  return is_sample(path) ? picture_of(load_source(path), path) : read_image(path);
}

std::vector<Score> score_pair(const PicturePair& pair, const MetricOptions& options) {
  std::array<Image, 2> images;
  parallel_each(images.size(), [&](std::size_t index) {
    images[index] = picture_to_score(index == 0 ? pair.reference : pair.distorted);
  });
  const auto& [reference, distorted] = images;
  if (reference.width != distorted.width || reference.height != distorted.height) {
    throw DataError(fmt::format("{}: is {}x{} but {} is {}x{}; compare pictures of one size",
                                pair.distorted, distorted.width, distorted.height, pair.reference,
                                reference.width, reference.height));
  }
  return score_once(reference, distorted, options);
}

std::string score_text(const Score& score) {
  if (!score.value) return "-";
  return fmt::format("{:.{}f}", *score.value, find_metric(score.metric)->unit.empty() ? 6 : 4);
}

Json scores_json(const PicturePair& pair, const std::vector<Score>& scores) {
  Json object = {{"reference", pair.reference}, {"distorted", pair.distorted}};
  Json undefined = Json::object();
  for (const Score& score : scores) {
    const std::string name(score.metric);
    object[name] = score.value ? Json(*score.value) : Json(nullptr);
    if (!score.value) undefined[name] = score.why_undefined;
  }
  object["undefined"] = undefined;
  return object;
}

int score_two_files(const Invocation& invocation, const MetricOptions& options) {
  const PicturePair pair{.reference = invocation.arguments[0],
                         .distorted = invocation.arguments[1]};
  invocation.refuse_overwriting({pair.reference, pair.distorted, options.vmaf_model}, {});
  const std::vector<Score> scores = score_pair(pair, options);
  std::vector<std::vector<std::string>> rows{{"metric", "value", "note"}};
  for (const Score& score : scores) {
    const MetricInfo& info = *find_metric(score.metric);
    const std::string_view remark = info.higher_is_better ? info.unit : "lower is better";
    rows.push_back({std::string(score.metric), score_text(score),
                    score.value ? std::string(remark) : score.why_undefined});
  }
  invocation.print(text_table(rows));
  invocation.write_json(scores_json(pair, scores));
  return kExitDone;
}

int score_two_folders(const Invocation& invocation, const MetricOptions& options) {
  const FolderPairs found = pair_pictures(invocation.arguments[0], invocation.arguments[1]);
  std::vector<std::string> inputs = found.unpaired;
  inputs.push_back(options.vmaf_model);
  for (const PicturePair& pair : found.pairs) {
    inputs.insert(inputs.end(), {pair.reference, pair.distorted});
  }
  invocation.refuse_overwriting(inputs, {});
  for (const std::string& path : found.unpaired) {
    log_warning(
        fmt::format("{}: left out, since the other folder has no picture of that name", path));
  }

  std::vector<std::vector<Score>> scores(found.pairs.size());
  std::vector<std::string> errors(found.pairs.size());
  parallel_each(found.pairs.size(), [&](std::size_t index) {
    try {
      scores[index] = score_pair(found.pairs[index], options);
    } catch (const DataError& error) {
      errors[index] = error.what();
      for (const std::string_view name : chosen_metrics(options)) {
        scores[index].push_back({.metric = name, .why_undefined = error.what()});
      }
    }
  });

  std::vector<std::vector<std::string>> rows{{"picture"}};
  for (const std::string_view name : chosen_metrics(options)) rows[0].emplace_back(name);
  std::set<std::string> reasons;
  Json pairs = Json::array();
  for (std::size_t index = 0; index < found.pairs.size(); ++index) {
    const PicturePair& pair = found.pairs[index];
    if (!errors[index].empty()) log_error(errors[index]);
    rows.push_back({std::filesystem::path(pair.distorted).filename().string()});
    for (const Score& score : scores[index]) {
      rows.back().push_back(score_text(score));
      if (score.value || !errors[index].empty()) continue;
      reasons.insert(fmt::format("- {}: {}\n", score.metric, score.why_undefined));
    }
    pairs.push_back(scores_json(pair, scores[index]));
  }
  std::string text = text_table(rows);
  for (const std::string& reason : reasons) text += reason;
  invocation.print(text);
  invocation.write_json({{"pairs", pairs}, {"unpaired", found.unpaired}});
  return std::ranges::all_of(errors, &std::string::empty) ? kExitDone : kExitBadData;
}

int run_metrics_command(const Invocation& invocation) {
  const MetricOptions options = invocation.settings().metrics;
  check_metric_options(options);
  const auto is_folder = [](const std::string& path) {
    std::error_code ignored;
    return std::filesystem::is_directory(path, ignored);
  };
  if (std::ranges::any_of(invocation.arguments, is_folder)) {
    return score_two_folders(invocation, options);
  }
  return score_two_files(invocation, options);
}

}  // namespace

Command metrics_command() {
  return {
      .name = "metrics",
      .summary = "Score a picture against its original",
      .arguments = "REFERENCE DISTORTED",
      .min_arguments = 2,
      .max_arguments = 2,
      .description =
          "Give two pictures, or two folders, whose pictures are paired by name; the extensions\n"
          "may differ. A metric that is undefined for a pair is left empty, with the reason.\n"
          "A picture may also be - for standard input, or sample:NAME.",
      .example =
          "workflow metrics photo.png decoded.png\n"
          "workflow metrics originals decoded --set 'metrics=[psnr_y, ms_ssim]' --json -",
      .sections = {"metrics", "vmaf_model"},
      .run = run_metrics_command};
}

}  // namespace jdna
