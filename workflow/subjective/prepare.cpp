#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <filesystem>
#include <nlohmann/json.hpp>

#include "core/error.hpp"
#include "core/log.hpp"
#include "workflow/config/settings.hpp"
#include "workflow/subjective/actions.hpp"
#include "workflow/subjective/site.hpp"

namespace jdna::subjective {
namespace {

// About the half hour to which ITU-R BT.500 limits a session, at 15 s a pair.
constexpr std::size_t kPairsOfALongSession = 120;

// Two studies of the same material must not accept each other's votes.
std::uint64_t fresh_seed() {
  std::uint32_t seed = 0;
  if (getentropy(&seed, sizeof seed) != 0)
    throw ConfigError("this system gives no random numbers; set --seed");
  return seed;
}

void refuse_earlier_study(const std::string& folder) {
  if (std::filesystem::exists(site_path(folder)) || std::filesystem::exists(key_path(folder))) {
    throw ConfigError(fmt::format(
        "{}: it holds a study, whose votes need its key; choose another --out", folder));
  }
}

/// Builds the site under another name, so that a half-written one is never published.
WrittenSite write_study(const std::string& folder, const SitePlan& plan, const Material& material) {
  const std::filesystem::path draft = std::filesystem::path(folder) / ".site.part";
  std::error_code error;
  std::filesystem::remove_all(draft, error);
  std::filesystem::create_directories(draft, error);
  if (error) {
    throw DataError(
        fmt::format("{}: cannot write: {}; choose another --out", folder, error.message()));
  }
  try {
    WrittenSite site = write_site(draft, plan);
    write_key(folder, {.id = site.study_id,
                       .seed = plan.seed,
                       .source = material.source,
                       .rate_name = material.rate_name,
                       .items = material.items,
                       .pairs = site.scored});
    std::filesystem::rename(draft, site_path(folder));
    return site;
  } catch (...) {
    std::filesystem::remove_all(draft, error);
    throw;
  }
}

std::vector<Stimulus> training_for(const Invocation& invocation,
                                   const std::vector<Stimulus>& scored) {
  if (!invocation.has("training")) return choose_training(scored, scored, invocation.arguments[1]);
  Material material = read_material(invocation.value("training"), {});
  return choose_training(distinct_stimuli(material, {.names = {"none"}}), scored, material.source);
}

}  // namespace

int run_prepare(const Invocation& invocation) {
  const std::string folder = invocation.value("out");
  if (invocation.arguments.size() != 2 || folder.empty()) {
    throw ConfigError(
        fmt::format("{}; write: workflow subjective prepare RUN|PAIRS.csv --out STUDY",
                    invocation.arguments.size() != 2 ? "prepare takes one run or list of pairs"
                                                     : "--out is missing"));
  }
  refuse_earlier_study(folder);
  invocation.refuse_overwriting({invocation.arguments[1], invocation.value("training")},
                                {key_path(folder)});
  const Settings settings = invocation.settings();

  Material material = read_material(invocation.arguments[1], invocation.values("where"));
  if (!material.has_metrics) check_metric_options(settings.metrics);
  SitePlan plan{.scored = distinct_stimuli(material, settings.metrics),
                .seed = invocation.was_set("seed") ? settings.seed : fresh_seed(),
                .completion_code = invocation.value("completion-code")};
  require_separable_contents(plan.scored, material.source);
  plan.training = training_for(invocation, plan.scored);
  const WrittenSite site = write_study(folder, plan, material);

  const auto failed = static_cast<std::size_t>(
      std::ranges::count_if(material.items, [](const Item& item) { return !item.pair; }));
  const std::size_t repeated = material.items.size() - failed - plan.scored.size();
  if (failed > 0) log_warning(fmt::format("failed decodings have no picture to show: {}", failed));
  if (repeated > 0)
    log_info(fmt::format("Rows with the pixels of an earlier row share its pair and score: {}",
                         repeated));
  if (plan.scored.size() > kPairsOfALongSession) {
    log_warning(fmt::format("{} pairs will take over half an hour; split the study with --where",
                            plan.scored.size()));
  }
  invocation.print(fmt::format(
      "{} pairs to score, after {} for training; {:.1f} MB of pictures.\n"
      "Publish only this folder, or open its index.html: {}\n"
      "Keep this file from observers; the analysis needs it: {}\n",
      plan.scored.size(), plan.training.size(), static_cast<double>(site.picture_bytes) / 1e6,
      site_path(folder), key_path(folder)));
  invocation.write_json({{"study", site.study_id},
                         {"site", site_path(folder)},
                         {"key", key_path(folder)},
                         {"pairs", plan.scored.size()},
                         {"training_pairs", plan.training.size()},
                         {"repeated_rows", repeated},
                         {"failed_rows", failed},
                         {"picture_bytes", site.picture_bytes}});
  return kExitDone;
}

}  // namespace jdna::subjective
