#include <fmt/core.h>

#include <algorithm>

#include "core/text.hpp"
#include "metrics/binomial.hpp"
#include "workflow/charts/html.hpp"
#include "workflow/charts/scale.hpp"
#include "workflow/report/sections.hpp"
#include "workflow/report/wording.hpp"

namespace jdna::report {
namespace {

constexpr std::size_t kMostLines = 7;  // The number of colours.
constexpr std::size_t kMostHeatMapFacets = 8;
constexpr std::size_t kMostHeatMapKeys = 4;

ChartAxis exact_share_axis() {
  return {.label = "Exact decodes", .percent = true, .min = 0, .max = 1};
}

/// What gets a line each in a chart against `x`: the codecs, and further keys while they fit.
Factors line_factors(const Study& study, const Rows& rows, const Factor& x) {
  Factors factors = study.varying({Factor::Role::kSubject});
  std::size_t lines = group_by(rows, factors).size();
  if (lines > 1) return factors;
  for (const Factor* key : without(keys_by_weight(study), {&x})) {
    if (lines * key->levels.size() > kMostLines) continue;
    lines *= key->levels.size();
    factors.push_back(key);
  }
  return factors.empty() ? subjects_of(study) : factors;
}

std::string share_figure(const Study& study, const Rows& rows, const Factor& x, Figures& figures) {
  const Factors lines = line_factors(study, rows, x);
  XyChart chart{.x = axis_of(x), .y = exact_share_axis()};
  for (const Rows& line : group_by(rows, lines)) {
    ChartSeries& series = chart.series.emplace_back(series_of(*line[0], lines));
    series.line = !x.values.empty();
    series.band = x.values.size() > 12;
    for (const Rows& cell : group_by(line, {&x})) {
      const Outcomes outcomes = outcomes_of(cell);
      const auto [share, low, high] = wilson_interval(outcomes.exact, outcomes.decodes());
      series.points.push_back({.x = position_of(x, *cell[0]),
                               .y = share,
                               .low = low,
                               .high = high,
                               .tooltip = outcome_text(outcomes)});
    }
  }
  return figures.add("exact " + x.key, to_svg(chart),
                     fmt::format("Exact decodes against {}, with 95% Wilson intervals. {}",
                                 name_of(x), pooling_text(study, lines + Factors{&x})));
}

std::string score_figure(const Study& study, const Rows& rows, const Factor& x, Figures& figures) {
  const Factors lines = line_factors(study, rows, x);
  const MetricInfo& metric = *study.metrics.front();
  XyChart chart{.x = axis_of(x), .y = axis_of(metric), .hollow_label = "not all exact"};
  for (const Rows& line : group_by(rows, lines)) {
    ChartSeries& series = chart.series.emplace_back(series_of(*line[0], lines));
    series.line = !x.values.empty();
    for (const Rows& cell : group_by(line, {&x})) {
      add_score_points(study, cell, metric, position_of(x, *cell[0]), series);
    }
  }
  return figures.add(
      fmt::format("{} {}", metric.name, x.key), to_svg(chart),
      fmt::format("Mean {} of the pictures that came out, against {}. {}", metric.label, name_of(x),
                  pooling_text(study, lines + Factors{&x})));
}

std::string heat_map(const Rows& rows, const Factor& x, const Factor& y, std::string title) {
  HeatMap map{.title = std::move(title),
              .x_label = charts::axis_title(axis_of(x)),
              .y_label = charts::axis_title(axis_of(y)),
              .columns = x.levels,
              .rows = y.levels,
              .cells = std::vector(y.levels.size(), std::vector<HeatCell>(x.levels.size())),
              .value = exact_share_axis()};
  for (const Rows& cell : group_by(rows, {&x, &y})) {
    const Outcomes outcomes = outcomes_of(cell);
    map.cells[cell[0]->levels[y.index]][cell[0]->levels[x.index]] = {
        .value = wilson_interval(outcomes.exact, outcomes.decodes()).share,
        .failed = outcomes.failed == outcomes.decodes(),
        .tooltip = outcome_text(outcomes)};
  }
  return to_svg(map);
}

/// The first key against each of the next, one map a codec; a lone key against the codecs.
std::string heat_figures(const Study& study, const Rows& rows, const Factors& keys,
                         Figures& figures) {
  const Factor& x = *keys.front();
  Factors others = without(keys, {&x});
  Factors facets = study.varying({Factor::Role::kSubject});
  if (others.empty() && !facets.empty()) {
    others = {facets.back()};
    facets.pop_back();
  }
  others.resize(std::min(others.size(), kMostHeatMapKeys));
  std::vector<Rows> groups = group_by(rows, facets);
  if (groups.size() > kMostHeatMapFacets) {
    facets.clear();
    groups = {rows};
  }
  std::string markup;
  for (const Factor* y : others) {
    for (const Rows& group : groups) {
      const std::string title = label_of(*group[0], facets);
      markup += figures.add(fmt::format("map {} {} {}", x.key, y->key, title),
                            heat_map(group, x, *y, title),
                            fmt::format("Exact decodes by {} and {}. {}", name_of(x), name_of(*y),
                                        pooling_text(study, facets + Factors{&x, y})));
    }
  }
  return markup;
}

/// Where along `x` every decode of a line was exact: "up to 2", "from 10 on". Empty for nowhere.
std::string exact_stretch(const Rows& line, const Factor& x) {
  const std::vector<Rows> cells = group_by(line, {&x});
  std::vector<std::string> exact_at;
  std::size_t first = cells.size();
  std::size_t last = 0;
  for (std::size_t at = 0; at < cells.size(); ++at) {
    if (outcomes_of(cells[at]).exact < cells[at].size()) continue;
    exact_at.push_back(level_text(x, cells[at][0]->levels[x.index]));
    first = std::min(first, at);
    last = at;
  }
  if (exact_at.empty()) return "";
  if (exact_at.size() == cells.size()) return "at every value";
  if (!x.values.empty() && exact_at.size() > 1 && last - first + 1 == exact_at.size()) {
    if (first == 0) return "up to " + end_of_level(exact_at.back());
    if (last + 1 == cells.size()) return "from " + start_of_level(exact_at.front()) + " on";
  }
  return "at " + list_text(exact_at);
}

std::string reliability_finding(const Study& study, const Rows& rows, const Factor& x) {
  const Factors lines = line_factors(study, rows, x);
  const std::vector<Rows> groups = group_by(rows, lines);
  if (groups.size() > kMostLines) return "";
  std::vector<std::string> stretches;
  std::vector<std::string> nowhere;
  for (const Rows& line : groups) {
    const std::string name = label_of(*line[0], lines);
    const std::string stretch = exact_stretch(line, x);
    if (stretch.empty()) {
      nowhere.push_back(name);
    } else {
      stretches.push_back(fmt::format("{} ({})", stretch, name));
    }
  }
  std::vector<std::string> sentences;
  if (!stretches.empty()) {
    sentences.push_back(
        fmt::format("By {}, every decode was exact {}.", name_of(x), list_text(stretches)));
  }
  if (!nowhere.empty()) {
    sentences.push_back(fmt::format("For {}, no value of {} gave only exact decodes.",
                                    list_text(nowhere), name_of(x)));
  }
  return join(sentences, " ");
}

}  // namespace

Section reliability_section(const Study& study, Figures& figures) {
  Rows rows = study.all_rows();
  std::erase_if(rows, [](const Row* row) { return row->status == Status::kUnknown; });
  const Factors keys = keys_by_weight(study);
  const bool all_exact = outcomes_of(rows).exact == rows.size();
  const bool only_rates = without(keys, study.varying({Factor::Role::kRate})).empty();
  if (rows.empty() || keys.empty() || (all_exact && only_rates)) return {};

  Section section{.title = "Exact decodes"};
  std::string charts;
  const Factors first_lines = line_factors(study, rows, *keys.front());
  for (const Factor* key : keys) {
    // Words that have a line each in the first chart would only show the same again.
    if (key->values.empty() && std::ranges::count(first_lines, key) > 0) continue;
    const std::string shares = share_figure(study, rows, *key, figures);
    const bool is_scored = !study.metrics.empty() && key->role != Factor::Role::kRate;
    const std::string scores = is_scored ? score_figure(study, rows, *key, figures) : "";
    charts += shares + scores;
    if (key == keys.front()) section.opener = all_exact && is_scored ? scores : shares;
  }
  section.markup = side_by_side(charts);
  if (const std::string maps = heat_figures(study, rows, keys, figures); !maps.empty()) {
    section.markup +=
        html_element("p", "The same by two keys. A cross marks where every decode failed.") +
        side_by_side(maps);
  }
  if (!all_exact) section.finding = reliability_finding(study, rows, *keys.front());
  return section;
}

}  // namespace jdna::report
