#include "workflow/report/rate_curves.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "workflow/charts/html.hpp"
#include "workflow/report/wording.hpp"

namespace jdna::report {
namespace {

constexpr std::size_t kMostConditionCurves = 7;
constexpr std::size_t kMostChartedCurves = 21;
constexpr std::size_t kMostChartedPictures = 100;

/// The rows of each point of each curve.
using CurvePoints = std::vector<std::vector<Rows>>;

CurvePoints curve_points(const Rows& rows, const RateCurves& curves) {
  CurvePoints points;
  for (const Rows& curve : group_by(rows, curves.named_by)) {
    if (points.size() < kMostChartedCurves) points.push_back(group_by(curve, curves.along));
  }
  return points;
}

std::string rate_chart(const Study& study, const RateCurves& curves, const CurvePoints& points,
                       const MetricInfo& metric, std::string title) {
  XyChart chart{.title = std::move(title),
                .x = {.label = "Rate", .unit = "nt/pixel", .min = 0},
                .y = axis_of(metric),
                .hollow_label = "not all exact"};
  for (const std::vector<Rows>& curve : points) {
    ChartSeries& series = chart.series.emplace_back(series_of(*curve[0][0], curves.named_by));
    for (const Rows& rows : curve) {
      // A row that could not even be encoded has no rate, and stands at its target.
      const Factor& along = *curves.along.front();
      const bool has_target = along.key == "codec.rate_nt_per_pixel" && !along.values.empty();
      const double target = has_target ? along.values[rows[0]->levels[along.index]] : 0;
      add_score_points(study, rows, metric, mean_of(rows, "nt_per_pixel").value_or(target), series);
    }
  }
  return to_svg(chart);
}

std::string curves_of_each_picture(const Study& study, const RateCurves& curves,
                                   const std::vector<Rows>& pictures, Figures& figures) {
  std::string markup;
  for (const Rows& rows :
       std::span(pictures).first(std::min(pictures.size(), kMostChartedPictures))) {
    const std::string name = label_of(*rows[0], {&study.input()});
    const CurvePoints points = curve_points(rows, curves);
    std::string charts;
    for (const MetricInfo* metric : study.metrics) {
      charts += figures.add_detail(fmt::format("rate {} {}", metric->name, name),
                                   rate_chart(study, curves, points, *metric, name));
    }
    markup += folded("Curves of " + name, side_by_side(charts));
  }
  if (pictures.size() <= kMostChartedPictures) return markup;
  return markup + html_element("p",
                               fmt::format("Only the first {} pictures have charts of their own.",
                                           kMostChartedPictures),
                               "note");
}

}  // namespace

RateCurves rate_curves(const Study& study) {
  using enum Factor::Role;
  RateCurves curves{.along = study.varying({kRate}),
                    .named_by = study.varying({kSubject, kVariant})};
  if (curves.along.empty() || study.metrics.empty()) return curves;
  Rows rows = study.all_rows();
  const Factors held = study.varying({kCondition});
  const std::vector<Rows> conditions = group_by(rows, held);
  if (curves.named_by.empty() && conditions.size() <= kMostConditionCurves) {
    curves.named_by = held;
  } else {
    rows = *std::ranges::max_element(conditions, {},
                                     [](const Rows& group) { return outcomes_of(group).exact; });
    curves.condition = label_of(*rows[0], held);
  }
  if (curves.named_by.empty()) curves.named_by = {&study.codec()};
  curves.curves = group_by(rows, curves.named_by);
  return curves;
}

bool is_named(const Rows& curve, const Factors& named_by, std::string_view anchor) {
  return label_of(*curve[0], named_by) == anchor ||
         std::ranges::any_of(named_by, [&](const Factor* factor) {
           return factor->levels[curve[0]->levels[factor->index]] == anchor;
         });
}

Section rate_section(const Study& study, const RateCurves& curves, Figures& figures) {
  if (curves.curves.empty()) return {};
  Rows rows;
  for (const Rows& curve : curves.curves) rows.insert(rows.end(), curve.begin(), curve.end());
  const std::vector<Rows> pictures = group_by(rows, {&study.input()});
  const std::string title = pictures.size() == 1
                                ? label_of(*rows[0], {&study.input()})
                                : "Mean of " + count_text(pictures.size(), "picture");

  std::string text =
      "The rate counts every nucleotide of the pool. A point is the mean of its trials.";
  if (!curves.condition.empty()) {
    text += fmt::format(" The curves are those at {}, where most decodes were exact.",
                        curves.condition);
  }
  if (curves.curves.size() > kMostChartedCurves) {
    text += fmt::format(" The first {} of {} are drawn.", kMostChartedCurves,
                        count_text(curves.curves.size(), "curve"));
  }
  Section section{.title = "Rate and quality", .markup = html_element("p", text)};
  const CurvePoints points = curve_points(rows, curves);
  std::string charts;
  for (const MetricInfo* metric : study.metrics) {
    charts += figures.add(fmt::format("rate {}", metric->name),
                          rate_chart(study, curves, points, *metric, title),
                          fmt::format("{} against rate{}.", metric->label,
                                      curves.condition.empty() ? "" : ", at " + curves.condition));
    if (metric == study.metrics.front()) section.opener = charts;
  }
  section.markup += side_by_side(charts);
  if (pictures.size() > 1)
    section.markup += curves_of_each_picture(study, curves, pictures, figures);
  return section;
}

}  // namespace jdna::report
