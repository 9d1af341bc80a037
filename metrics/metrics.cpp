#include "metrics/metrics.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/error.hpp"
#include "core/parallel.hpp"
#include "core/text.hpp"
#include "metrics/measures/vmaf/model.hpp"
#include "metrics/metric.hpp"

namespace jdna {

/// A metric that is ready to score, or the reason why it cannot for this reference.
struct ReadyMetric {
  Measure measure;
  std::string why_undefined;
  bool lacks_model = false;
};

namespace {

constexpr std::string_view kVmafName = "vmaf";

const Metric* metric_named(std::string_view name) {
  const auto all = metrics();
  const auto found = std::ranges::find(all, name, [](const Metric& m) { return m.info.name; });
  return found == all.end() ? nullptr : &*found;
}

const Image& checked_for_scoring(const Image& image) {
  if (image.width < 1 || image.height < 1 || (image.channels != 1 && image.channels != 3) ||
      image.samples.size() != image.pixels() * static_cast<std::size_t>(image.channels)) {
    throw DataError(fmt::format("{} samples are no gray or RGB picture of {}x{}",
                                image.samples.size(), image.width, image.height));
  }
  return image;
}

void require_size(const Image& distorted, int width, int height) {
  if (distorted.width == width && distorted.height == height) return;
  throw DataError(
      fmt::format("the picture is {}x{} but its reference is {}x{}; compare pictures of one size",
                  distorted.width, distorted.height, width, height));
}

ReadyMetric make_ready(const Metric& metric, const quality::Picture& reference,
                       const MetricOptions& options) {
  if (std::min(reference.y.width(), reference.y.height()) < metric.min_side) {
    return {.why_undefined = fmt::format("needs at least {0}x{0} pixels", metric.min_side)};
  }
  try {
    return {.measure = metric.prepare(reference, options)};
  } catch (const UndefinedMetric& reason) {
    return {.why_undefined = reason.what(),
            .lacks_model =
                metric.info.name == kVmafName && !quality::find_vmaf_model(options.vmaf_model)};
  }
}

Score score_with(std::string_view name, const ReadyMetric& metric,
                 const quality::Picture& distorted) {
  if (!metric.measure) return {name, std::nullopt, metric.why_undefined, metric.lacks_model};
  try {
    const double value = metric.measure(distorted);
    if (std::isfinite(value)) return {.metric = name, .value = value};
    return {.metric = name, .why_undefined = "has no finite value for these pictures"};
  } catch (const UndefinedMetric& reason) {
    return {.metric = name, .why_undefined = reason.what()};
  }
}

}  // namespace

std::span<const std::string_view> metric_names() {
  static const std::vector<std::string_view> kNames = [] {
    std::vector<std::string_view> names;
    for (const Metric& metric : metrics()) names.push_back(metric.info.name);
    return names;
  }();
  return kNames;
}

const MetricInfo* find_metric(std::string_view name) {
  const Metric* metric = metric_named(name);
  return metric == nullptr ? nullptr : &metric->info;
}

std::vector<std::string_view> chosen_metrics(const MetricOptions& options) {
  const auto all = metric_names();
  for (const std::string& name : options.names) {
    if (name == "all" || name == "none" || find_metric(name) != nullptr) continue;
    throw ConfigError(fmt::format("there is no metric '{}'; choose from all, none, {}", name,
                                  join(std::vector<std::string>(all.begin(), all.end()), ", ")));
  }
  std::vector<std::string_view> chosen;
  for (const std::string_view name : all) {
    const auto asks_for_it = [&](const std::string& word) { return word == "all" || word == name; };
    if (std::ranges::any_of(options.names, asks_for_it)) chosen.push_back(name);
  }
  return chosen;
}

void check_metric_options(const MetricOptions& options) {
  for (const std::string_view name : chosen_metrics(options)) {
    if (const auto check = metric_named(name)->check) check(options);
  }
}

std::string vmaf_model_signature(const MetricOptions& options) {
  if (std::ranges::count(chosen_metrics(options), kVmafName) == 0) return "";
  const auto model = quality::find_vmaf_model(options.vmaf_model);
  // Its score of a middling picture, rounded so that every machine's exp() gives the same.
  return model ? fmt::format("{:.3f}", model->score({0.9, 0, 0.5, 0.8, 0.8, 0.9})) : "";
}

struct Scorer::Prepared {
  int width = 0;
  int height = 0;
  std::vector<std::string_view> names;
  std::optional<quality::Picture> reference;
  std::vector<ReadyMetric> ready;  ///< One for each name.
};

Scorer::Scorer(const Image& reference, const MetricOptions& options)
    : prepared_(std::make_unique<Prepared>(
          Prepared{reference.width, reference.height, chosen_metrics(options)})) {
  if (prepared_->names.empty()) return;
  quality::Picture& picture = prepared_->reference.emplace(checked_for_scoring(reference));
  prepared_->ready.resize(prepared_->names.size());
  parallel_each(prepared_->names.size(), [&](std::size_t index) {
    prepared_->ready[index] = make_ready(*metric_named(prepared_->names[index]), picture, options);
  });
  picture.rgb = nullptr;
}

Scorer::~Scorer() = default;

std::vector<Score> Scorer::score(const Image& distorted) const {
  require_size(distorted, prepared_->width, prepared_->height);
  std::vector<Score> scores(prepared_->names.size());
  if (scores.empty()) return scores;
  const quality::Picture picture(checked_for_scoring(distorted));
  parallel_each(scores.size(), [&](std::size_t index) {
    scores[index] = score_with(prepared_->names[index], prepared_->ready[index], picture);
  });
  return scores;
}

std::vector<Score> score_once(const Image& reference, const Image& distorted,
                              const MetricOptions& options) {
  require_size(distorted, reference.width, reference.height);
  const std::vector<std::string_view> names = chosen_metrics(options);
  if (names.empty()) return {};
  const quality::Picture x(checked_for_scoring(reference));
  const quality::Picture y(checked_for_scoring(distorted));
  std::vector<Score> scores(names.size());
  parallel_each(names.size(), [&](std::size_t index) {
    const ReadyMetric metric = make_ready(*metric_named(names[index]), x, options);
    scores[index] = score_with(names[index], metric, y);
  });
  return scores;
}

}  // namespace jdna
