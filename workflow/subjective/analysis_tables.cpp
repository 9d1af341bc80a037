#include "workflow/subjective/analysis_tables.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/files/csv.hpp"
#include "workflow/config/value.hpp"

namespace jdna::subjective {
namespace {

std::string decimal_cell(std::optional<double> value, int digits_for_people, Reader reader) {
  return value ? fmt::format("{:.{}f}", *value, reader == Reader::kPerson ? digits_for_people : 6)
               : "";
}

void append_opinion(std::vector<std::string>& row, const std::optional<MeanOpinion>& score,
                    Reader reader) {
  row.push_back(score ? decimal_cell(score->mean, 1, reader) : "");
  row.push_back(score ? decimal_cell(score->interval, 1, reader) : "");
}

/// A list of pairs may give two codecs a condition of the same name.
std::string condition_name(const Analysis& analysis, const std::string& series,
                           const std::string& condition) {
  const bool shared =
      std::ranges::count(analysis.conditions, condition, &ConditionScore::condition) > 1;
  return shared && !series.empty() ? series + " " + condition : condition;
}

}  // namespace

Rows score_rows(const Analysis& analysis, Reader reader) {
  Rows rows = {{"picture", "condition", "trial", analysis.study.rate_name, "status", "dmos", "ci95",
                "dmos_unscreened", "ci95_unscreened"}};
  if (reader == Reader::kProgram) {
    rows[0].insert(rows[0].end(), {"deviation", "observers", "series", "point", "pair"});
    for (const MetricAgreement& agreement : analysis.agreements)
      rows[0].push_back(agreement.metric);
  }
  for (const Item& item : analysis.study.items) {
    const std::optional<MeanOpinion> score = analysis.score_of(item);
    std::vector<std::string>& row = rows.emplace_back();
    row = {item.picture, condition_name(analysis, item.series, item.condition), item.trial,
           decimal_cell(item.rate, 3, reader), item.pair ? "scored" : "failed"};
    append_opinion(row, score, reader);
    append_opinion(row, item.pair ? analysis.unscreened[*item.pair] : std::nullopt, reader);
    if (reader == Reader::kPerson) continue;
    row.insert(row.end(), {score ? decimal_cell(score->deviation, 1, reader) : "",
                           std::to_string(score ? analysis.kept_observers : 0), item.series,
                           item.point, item.pair ? analysis.study.pairs[*item.pair].id : ""});
    for (const MetricAgreement& agreement : analysis.agreements) {
      const auto value = item.metrics.find(agreement.metric);
      row.push_back(value == item.metrics.end() ? "" : format_number(value->second));
    }
  }
  return rows;
}

Rows condition_rows(const Analysis& analysis, Reader reader) {
  Rows rows = {{"condition", analysis.study.rate_name, "decoded", "failed", "dmos", "ci95"}};
  for (const ConditionScore& condition : analysis.conditions) {
    rows.push_back({condition_name(analysis, condition.series, condition.condition),
                    decimal_cell(condition.mean_rate, 3, reader), std::to_string(condition.decoded),
                    std::to_string(condition.failed)});
    append_opinion(rows.back(), condition.score, reader);
  }
  return rows;
}

Rows correlation_rows(const Analysis& analysis, Reader reader) {
  Rows rows = {{"metric", "pairs", "pearson", "spearman"}};
  for (const MetricAgreement& agreement : analysis.agreements) {
    rows.push_back({agreement.metric, std::to_string(agreement.pairs),
                    decimal_cell(agreement.pearson, 3, reader),
                    decimal_cell(agreement.spearman, 3, reader)});
  }
  return rows;
}

Rows observer_rows(const Analysis& analysis) {
  Rows rows = {
      {"file", "observer", "completion_code", "far_above", "far_below", "verdict", "note"}};
  for (std::size_t index = 0; index < analysis.screening.size(); ++index) {
    const Ballot& ballot = analysis.ballots.accepted[index];
    const ObserverScreening& screening = analysis.screening[index];
    rows.push_back({ballot.file, ballot.observer, ballot.completion_code,
                    std::to_string(screening.far_above), std::to_string(screening.far_below),
                    screening.rejected ? "rejected" : "kept", ballot.simulated ? "simulated" : ""});
  }
  for (const LeftOutFile& file : analysis.ballots.left_out)
    rows.push_back({file.file, "", "", "", "", "left out", file.reason});
  return rows;
}

std::string labelled_csv(Rows rows, const Analysis& analysis) {
  std::string text;
  for (std::vector<std::string>& row : rows) {
    row.push_back(text.empty() ? "simulated_observers"
                               : std::to_string(analysis.simulated_observers));
    text += csv_line(row);
  }
  return text;
}

}  // namespace jdna::subjective
