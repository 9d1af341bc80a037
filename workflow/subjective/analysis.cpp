#include "workflow/subjective/analysis.hpp"

#include <fmt/core.h>

#include <set>

#include "metrics/metrics.hpp"
#include "metrics/opinion/correlation.hpp"

namespace jdna::subjective {
namespace {

/// Difference scores by observer and pair.
using Panel = std::vector<std::vector<double>>;

std::optional<MeanOpinion> opinion_of_pairs(const Panel& panel,
                                            const std::vector<std::size_t>& pairs) {
  if (pairs.empty()) return std::nullopt;
  std::vector<double> means;
  for (const std::vector<double>& observer : panel) {
    double sum = 0;
    for (const std::size_t pair : pairs) sum += observer[pair];
    means.push_back(sum / static_cast<double>(pairs.size()));
  }
  return mean_opinion(means);
}

ConditionScore score_condition(const Study& study, const Item& first, const Panel& panel) {
  ConditionScore result{.condition = first.condition, .series = first.series};
  std::vector<std::size_t> pairs;
  std::vector<double> rates;
  for (const Item& item : study.items) {
    if (item.condition != first.condition || item.series != first.series) continue;
    if (item.pair) pairs.push_back(*item.pair);
    if (item.rate) rates.push_back(*item.rate);
    ++(item.pair ? result.decoded : result.failed);
  }
  if (const auto rate = mean_opinion(rates)) result.mean_rate = rate->mean;
  result.score = opinion_of_pairs(panel, pairs);
  return result;
}

MetricAgreement agreement_of(const std::string& metric, const Analysis& analysis) {
  std::set<std::optional<std::size_t>> counted;
  std::vector<double> values;
  std::vector<double> scores;
  for (const Item& item : analysis.study.items) {
    const std::optional<MeanOpinion> score = analysis.score_of(item);
    if (!score || !item.metrics.contains(metric) || !counted.insert(item.pair).second) continue;
    values.push_back(item.metrics.at(metric));
    scores.push_back(score->mean);
  }
  return {metric, values.size(), pearson_correlation(values, scores),
          spearman_correlation(values, scores)};
}

std::vector<std::string> analysis_warnings(const Analysis& analysis) {
  std::vector<std::string> warnings;
  if (analysis.simulated_observers > 0) {
    warnings.push_back(
        fmt::format("The votes of {} of {} observers are simulated: these are not "
                    "the opinions of people.",
                    analysis.simulated_observers, analysis.screening.size()));
  }
  if (analysis.kept_observers < kRecommendedObservers) {
    warnings.push_back(
        fmt::format("Only {} of the {} observers that ITU-R BT.500 asks for remain "
                    "after screening.",
                    analysis.kept_observers, kRecommendedObservers));
  }
  return warnings;
}

}  // namespace

Analysis analyze_study(Study study, Ballots ballots) {
  Analysis analysis{.study = std::move(study), .ballots = std::move(ballots)};
  Panel everybody;
  for (const Ballot& ballot : analysis.ballots.accepted) {
    everybody.push_back(ballot.differences);
    if (ballot.simulated) ++analysis.simulated_observers;
  }
  analysis.screening = screen_observers(everybody);
  Panel kept;
  for (std::size_t observer = 0; observer < everybody.size(); ++observer)
    if (!analysis.screening[observer].rejected) kept.push_back(everybody[observer]);
  analysis.kept_observers = kept.size();

  for (std::size_t pair = 0; pair < analysis.study.pairs.size(); ++pair) {
    analysis.scores.push_back(opinion_of_pairs(kept, {pair}));
    analysis.unscreened.push_back(opinion_of_pairs(everybody, {pair}));
  }
  std::set<std::pair<std::string, std::string>> seen;
  for (const Item& item : analysis.study.items) {
    if (seen.emplace(item.series, item.condition).second)
      analysis.conditions.push_back(score_condition(analysis.study, item, kept));
  }
  for (const std::string_view metric : metric_names()) {
    MetricAgreement agreement = agreement_of(std::string(metric), analysis);
    if (agreement.pairs > 0) analysis.agreements.push_back(std::move(agreement));
  }
  analysis.warnings = analysis_warnings(analysis);
  return analysis;
}

}  // namespace jdna::subjective
