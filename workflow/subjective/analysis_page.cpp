#include "workflow/subjective/analysis_page.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "metrics/metrics.hpp"
#include "workflow/charts/charts.hpp"
#include "workflow/charts/html.hpp"
#include "workflow/subjective/analysis_tables.hpp"

namespace jdna::subjective {
namespace {

/// The place of `name` among `names`, which gain it if it is new.
std::size_t place_among(std::vector<std::string>& names, const std::string& name) {
  if (std::ranges::find(names, name) == names.end()) names.push_back(name);
  return static_cast<std::size_t>(std::ranges::find(names, name) - names.begin());
}

/// Charts of difference scores. A series looks the same in all of them.
class ScoreCharts {
 public:
  explicit ScoreCharts(const Analysis& analysis) : analysis_(analysis) {
    for (const Item& item : analysis.study.items) {
      place_among(series_, item.series);
      place_among(pictures_, item.picture);
      if (item.pair && !item.rate) has_rates_ = false;
    }
  }

  [[nodiscard]] std::string against_rate() const {
    XyChart overall = rate_chart("All pictures");
    for (const ConditionScore& condition : analysis_.conditions)
      add_rated(overall, condition.series, condition.condition, condition.mean_rate,
                condition.score);
    std::string markup = html_figure(to_svg(overall));
    for (const std::string& picture : pictures_) {
      XyChart chart = rate_chart(picture);
      for (const Item& item : analysis_.study.items) {
        if (item.picture == picture)
          add_rated(chart, item.series, item.condition, item.rate, analysis_.score_of(item));
      }
      markup += html_figure(to_svg(chart));
    }
    return "<div class=\"figures\">" + markup + "</div>";
  }

  [[nodiscard]] std::string against_metrics() const {
    std::string markup;
    for (const MetricAgreement& agreement : analysis_.agreements) {
      const MetricInfo& info = *find_metric(agreement.metric);
      XyChart chart = score_chart(std::string(info.label));
      chart.x = {.label = std::string(info.label), .unit = std::string(info.unit)};
      for (const Item& item : analysis_.study.items) {
        if (!item.pair || !item.metrics.contains(agreement.metric)) continue;
        add_point(chart, item.series, item.metrics.at(agreement.metric), analysis_.score_of(item),
                  item.picture + ", " + item.condition)
            .line = false;
      }
      markup += html_figure(to_svg(chart));
    }
    return "<div class=\"figures\">" + markup + "</div>";
  }

  [[nodiscard]] bool has_rates() const { return has_rates_; }

 private:
  [[nodiscard]] XyChart score_chart(const std::string& title) const {
    return {.title = (analysis_.simulated_observers > 0 ? "Simulated votes: " : "") + title,
            .y = {.label = "Difference score, lower is better", .min = 0}};
  }

  [[nodiscard]] XyChart rate_chart(const std::string& title) const {
    XyChart chart = score_chart(title);
    const std::string& rate = analysis_.study.rate_name;
    chart.x.label = has_rates_ ? "Rate" : "Condition";
    if (has_rates_ && rate != "rate")
      chart.x.unit = rate == "nt_per_pixel" ? "nt/pixel" : "bits/pixel";
    return chart;
  }

  void add_rated(XyChart& chart, const std::string& series, const std::string& condition,
                 std::optional<double> rate, const std::optional<MeanOpinion>& score) const {
    if (has_rates_ && !rate) return;
    const double x =
        has_rates_ ? *rate : static_cast<double>(place_among(chart.x.categories, condition));
    add_point(chart, series, x, score, condition).line = has_rates_;
  }

  ChartSeries& add_point(XyChart& chart, const std::string& name, double x,
                         const std::optional<MeanOpinion>& score,
                         const std::string& tooltip) const {
    auto series = std::ranges::find(chart.series, name, &ChartSeries::name);
    if (series == chart.series.end()) {
      const auto style =
          static_cast<std::size_t>(std::ranges::find(series_, name) - series_.begin());
      series = chart.series.insert(series, {.name = name, .style = style});
    }
    ChartPoint point{.x = x, .y = score ? score->mean : 0, .failed = !score, .tooltip = tooltip};
    if (score && score->interval) {
      point.low = score->mean - *score->interval;
      point.high = score->mean + *score->interval;
    }
    series->points.push_back(std::move(point));
    return *series;
  }

  const Analysis& analysis_;
  std::vector<std::string> series_;
  std::vector<std::string> pictures_;
  bool has_rates_ = true;
};

}  // namespace

std::string analysis_page(const Analysis& analysis) {
  const ScoreCharts charts(analysis);
  const std::size_t accepted = analysis.screening.size();
  std::string body;
  for (const std::string& warning : analysis.warnings)
    body += html_element("p", warning, "warning");
  body += html_element(
      "p", fmt::format("Study {} of {}: {} pairs. Observers kept: {}; rejected by screening: {}. "
                       "Files left out: {}.",
                       analysis.study.id, analysis.study.source, analysis.study.pairs.size(),
                       analysis.kept_observers, accepted - analysis.kept_observers,
                       analysis.ballots.left_out.size()));
  body += html_element("h2", charts.has_rates() ? "Score against rate" : "Score by condition");
  body +=
      html_element("p",
                   "The difference score (dmos) is the original's mark less the decoded picture's, "
                   "on a scale of 0 to 100. Bars and ci95 give its 95% interval. A failed decoding "
                   "has no score, and does not count in a mean.",
                   "note");
  body += charts.against_rate() + html_table(condition_rows(analysis, Reader::kPerson));
  if (!analysis.agreements.empty()) {
    body += html_element("h2", "Objective metrics");
    body +=
        html_element("p",
                     "Correlation with the difference scores, with no curve fitted. A metric that "
                     "rises with quality agrees best near -1; NLPD, which falls, near 1.",
                     "note");
    body += html_table(correlation_rows(analysis, Reader::kPerson)) + charts.against_metrics();
  }
  body += html_element("h2", "Each picture and condition") +
          html_table(score_rows(analysis, Reader::kPerson));
  body += html_element("h2", "Observers");
  body +=
      html_element("p",
                   "Screened as in ITU-R BT.500-13, Annex 2, section 2.3.1. The two counts are its "
                   "P and Q: scores far above and far below those of the panel.",
                   "note");
  body += html_table(observer_rows(analysis));
  return html_page(
      analysis.simulated_observers > 0 ? "DSCQS results (simulated votes)" : "DSCQS results", body);
}

}  // namespace jdna::subjective
