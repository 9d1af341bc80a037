#include "workflow/report/groups.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "workflow/report/wording.hpp"

namespace jdna::report {
namespace {

/// Lower for the keys that come first.
int rank_of_key(const Factor& factor) {
  const std::string& key = factor.key;
  if (key.starts_with("channel.") && !factor.values.empty()) return key.ends_with("depth") ? 1 : 0;
  if (key.starts_with("channel.")) return 2;
  if (factor.role == Factor::Role::kRate) return 5;
  return factor.values.empty() ? 4 : 3;
}

}  // namespace

std::vector<Rows> group_by(const Rows& rows, const Factors& factors) {
  std::map<std::vector<std::size_t>, Rows> found;
  std::vector<std::size_t> levels(factors.size());
  for (const Row* row : rows) {
    for (std::size_t at = 0; at < factors.size(); ++at)
      levels[at] = row->levels[factors[at]->index];
    found[levels].push_back(row);
  }
  std::vector<Rows> groups;
  groups.reserve(found.size());
  for (auto& entry : found) groups.push_back(std::move(entry.second));
  return groups;
}

Factors operator+(Factors first, const Factors& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

Factors without(Factors factors, const Factors& unwanted) {
  std::erase_if(factors,
                [&](const Factor* factor) { return std::ranges::count(unwanted, factor) > 0; });
  return factors;
}

Factors subjects_of(const Study& study) {
  const Factors subjects = study.varying({Factor::Role::kSubject});
  return subjects.empty() ? Factors{&study.codec()} : subjects;
}

Factors keys_by_weight(const Study& study) {
  using enum Factor::Role;
  Factors keys = study.varying({kRate, kVariant, kCondition});
  std::erase_if(keys, [](const Factor* key) { return key->levels.size() > kMaxLevels; });
  std::ranges::stable_sort(keys, {}, [](const Factor* key) {
    return std::pair(rank_of_key(*key), -std::ssize(key->levels));
  });
  return keys;
}

Outcomes outcomes_of(const Rows& rows) {
  Outcomes outcomes;
  for (const Row* row : rows) {
    if (row->status == Status::kExact) ++outcomes.exact;
    if (row->status == Status::kDegraded) ++outcomes.degraded;
    if (row->status == Status::kFailed) ++outcomes.failed;
  }
  return outcomes;
}

std::optional<double> mean_of(const Rows& rows, std::string_view column) {
  double sum = 0;
  double count = 0;
  for (const Row* row : rows) {
    const std::optional<double> value = row->number(column);
    sum += value.value_or(0);
    count += value ? 1 : 0;
  }
  return count > 0 ? std::optional(sum / count) : std::nullopt;
}

void add_score_points(const Study& study, const Rows& rows, const MetricInfo& metric, double x,
                      ChartSeries& series) {
  const Outcomes outcomes = outcomes_of(rows);
  if (outcomes.failed > 0) {
    series.points.push_back({.x = x, .failed = true, .tooltip = outcome_text(outcomes)});
  }
  struct Total {
    double sum = 0;
    double count = 0;
  };
  std::map<std::size_t, Total> total_of_input;
  for (const Row* row : rows) {
    const std::optional<double> score = row->number(metric.name);
    // An input that is too small for a metric has no score at any point, and biases none.
    if (!score && row->status != Status::kFailed) continue;
    Total& total = total_of_input[row->levels[study.input().index]];
    total.sum += score.value_or(0);
    total.count += score ? 1 : 0;
  }
  if (total_of_input.empty()) return;
  double mean = 0;
  for (const auto& [input, total] : total_of_input) {
    if (total.count == 0) return;
    mean += total.sum / total.count / static_cast<double>(total_of_input.size());
  }
  series.points.push_back({.x = x,
                           .y = mean,
                           .hollow = outcomes.exact < outcomes.decodes(),
                           .tooltip = fmt::format("{:.5g}; {}", mean, outcome_text(outcomes))});
}

}  // namespace jdna::report
