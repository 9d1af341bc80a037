#include "workflow/report/study.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <filesystem>
#include <numeric>
#include <set>
#include <unordered_map>

namespace jdna::report {
namespace {

using Cells = std::vector<std::string>;

std::optional<double> cell_number(std::string_view text) {
  double value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  const bool whole_text = error == std::errc{} && end == text.data() + text.size();
  return whole_text && std::isfinite(value) ? std::optional(value) : std::nullopt;
}

/// A column that a table may lack; its cells are then empty.
class Column {
 public:
  Column(const Table& table, std::string_view name) : index_(table.find(name)) {}

  [[nodiscard]] std::string_view text(const Cells& cells) const {
    return index_ ? std::string_view(cells[*index_]) : "";
  }
  [[nodiscard]] std::optional<double> number(const Cells& cells) const {
    return cell_number(text(cells));
  }

 private:
  std::optional<std::size_t> index_;
};

Status status_named(std::string_view name) {
  if (name == "exact") return Status::kExact;
  if (name == "degraded") return Status::kDegraded;
  return name == "failed" ? Status::kFailed : Status::kNotDecoded;
}

void add_timings_and_counts(const RunFolder& run, std::vector<Row>& rows) {
  std::unordered_map<std::string_view, Row*> row_of_point;
  for (Row& row : rows) row_of_point[row.point] = &row;

  const Column timed_point(run.timings, "point");
  std::vector<Column> stages;
  for (const std::string_view stage : kTimedStages) {
    stages.emplace_back(run.timings, fmt::format("{}_s", stage));
  }
  for (const Cells& cells : run.timings.rows) {
    const auto found = row_of_point.find(timed_point.text(cells));
    if (found == row_of_point.end()) continue;
    for (std::size_t stage = 0; stage < stages.size(); ++stage) {
      found->second->seconds[stage] = stages[stage].number(cells).value_or(0);
    }
  }

  const Column counted_point(run.counts, "point");
  const Column name(run.counts, "name");
  const Column count(run.counts, "count");
  for (const Cells& cells : run.counts.rows) {
    const auto found = row_of_point.find(counted_point.text(cells));
    if (found == row_of_point.end()) continue;
    found->second->counts.emplace_back(name.text(cells), count.number(cells).value_or(0));
  }
}

/// With a score for every metric that there is, and no levels yet.
std::vector<Row> read_rows(const RunFolder& run) {
  const Table& table = run.results;
  const std::array<std::pair<Column, std::optional<double> Row::*>, 6> figures = {{
      {{table, "strands"}, &Row::strands},
      {{table, "strands_recovered"}, &Row::strands_recovered},
      {{table, "violating_strands"}, &Row::violating_strands},
      {{table, "reads"}, &Row::reads},
      {{table, "nt_per_pixel"}, &Row::nt_per_pixel},
      {{table, "bits_per_nt"}, &Row::bits_per_nt},
  }};
  const Column point(table, "point");
  const Column note(table, "note");
  const Column status(table, "status");
  std::vector<Column> metrics;
  for (const std::string_view name : metric_names()) metrics.emplace_back(table, name);

  std::vector<Row> rows;
  rows.reserve(table.rows.size());
  for (const Cells& cells : table.rows) {
    Row& row = rows.emplace_back(
        Row{&run, point.text(cells), note.text(cells), status_named(status.text(cells))});
    for (const auto& [column, field] : figures) row.*field = column.number(cells);
    row.scores.reserve(metrics.size());
    for (const Column& metric : metrics) row.scores.push_back(metric.number(cells));
  }
  add_timings_and_counts(run, rows);
  return rows;
}

void keep_measured_metrics(Study& study) {
  std::vector<std::size_t> kept;
  for (std::size_t metric = 0; metric < metric_names().size(); ++metric) {
    const MetricInfo* info = find_metric(metric_names()[metric]);
    const auto measured = [metric](const Row& row) { return row.scores[metric].has_value(); };
    if (info == nullptr || std::ranges::none_of(study.rows, measured)) continue;
    kept.push_back(metric);
    study.metrics.push_back(info);
  }
  for (Row& row : study.rows) {
    for (std::size_t at = 0; at < kept.size(); ++at) row.scores[at] = row.scores[kept[at]];
    row.scores.resize(kept.size());
  }
}

void renumber_levels(Study& study, const Factor& factor, const std::vector<std::size_t>& to) {
  for (Row& row : study.rows) row.levels[factor.index] = to[row.levels[factor.index]];
}

void sort_numeric_levels(Study& study, Factor& factor) {
  std::vector<std::pair<double, std::size_t>> order;
  for (const std::string& level : factor.levels) {
    const std::optional<double> value = cell_number(level);
    if (!value) return;
    order.emplace_back(*value, order.size());
  }
  std::ranges::sort(order);
  std::vector<std::size_t> to(order.size());
  std::vector<std::string> levels;
  for (const auto& [value, old] : order) {
    to[old] = levels.size();
    levels.push_back(factor.levels[old]);
    factor.values.push_back(value);
  }
  factor.levels = std::move(levels);
  renumber_levels(study, factor, to);
}

/// Neighbouring levels become one, which stands at the middle of their range.
void join_crowded_levels(Study& study, Factor& factor) {
  const std::size_t count = factor.levels.size();
  if (count <= kMaxLevels) return;
  const std::size_t per_range = (count + kMaxLevels - 1) / kMaxLevels;
  Factor joined{factor.key, factor.role, {}, {}, factor.index};
  for (std::size_t first = 0; first < count; first += per_range) {
    const std::size_t last = std::min(first + per_range, count) - 1;
    joined.levels.push_back(factor.levels[first] +
                            (last == first ? "" : std::string(kRangeWord) + factor.levels[last]));
    if (!factor.values.empty()) {
      joined.values.push_back(std::midpoint(factor.values[first], factor.values[last]));
    }
  }
  std::vector<std::size_t> to(count);
  for (std::size_t level = 0; level < count; ++level) to[level] = level / per_range;
  renumber_levels(study, factor, to);
  factor = std::move(joined);
}

Factor::Role role_of_key(std::string_view key) {
  if (key == "codec.rate_nt_per_pixel" || key == "codec.quality") return Factor::Role::kRate;
  return key.starts_with("codec.") ? Factor::Role::kVariant : Factor::Role::kCondition;
}

void add_swept_keys(Study& study, const ExperimentFacts& experiment) {
  for (const std::string& key : experiment.swept_keys) {
    // The first has a column of its own, and the others only repeat a point.
    if (key == "codec.name" || key == "seed" || key == "first_trial" || key == "trials") continue;
    if (std::ranges::count(study.factors, key, &Factor::key) > 0) continue;
    study.factors.push_back({.key = key, .role = role_of_key(key), .index = study.factors.size()});
  }
}

/// Fills a study whose factors are known with rows, numbering the levels as they come.
class StudyFiller {
 public:
  explicit StudyFiller(Study& study) : study_(study), numbers_(study.factors.size()) {}

  void begin_run(const RunFolder& run, std::string_view label) {
    run_label_ = label;
    columns_.clear();
    for (const Factor& factor : study_.factors) columns_.emplace_back(run.results, factor.key);
  }

  void add(Row row, const Cells& cells) {
    row.levels.reserve(study_.factors.size());
    for (Factor& factor : study_.factors) {
      std::string_view level =
          &factor == &study_.run() ? run_label_ : columns_[factor.index].text(cells);
      if (level.empty()) level = "unset";
      const auto [entry, is_new] = numbers_[factor.index].try_emplace(level, factor.levels.size());
      if (is_new) factor.levels.emplace_back(level);
      row.levels.push_back(entry->second);
    }
    study_.rows.push_back(std::move(row));
  }

 private:
  Study& study_;
  std::vector<std::unordered_map<std::string_view, std::size_t>> numbers_;
  std::string_view run_label_;
  std::vector<Column> columns_;
};

void finish_study(Study& study) {
  keep_measured_metrics(study);
  for (Factor& factor : study.factors) {
    if (factor.role == Factor::Role::kInput || factor.role == Factor::Role::kSubject) continue;
    sort_numeric_levels(study, factor);
    if (factor.role != Factor::Role::kRate) join_crowded_levels(study, factor);
  }
}

}  // namespace

Rows Study::all_rows() const {
  Rows pointers;
  pointers.reserve(rows.size());
  for (const Row& row : rows) pointers.push_back(&row);
  return pointers;
}

Factors Study::varying(std::initializer_list<Factor::Role> roles) const {
  Factors found;
  for (const Factor& factor : factors) {
    if (factor.levels.size() > 1 && std::ranges::count(roles, factor.role) > 0) {
      found.push_back(&factor);
    }
  }
  return found;
}

std::vector<std::string> run_labels(std::span<const RunFolder> runs) {
  std::array<std::vector<std::string>, 3> choices;
  for (const RunFolder& run : runs) {
    const std::filesystem::path folder = (std::filesystem::path(run.path) / "").parent_path();
    choices[0].push_back(run.facts.name);
    choices[1].push_back(folder.filename());
    choices[2].push_back(run.path);
  }
  for (const std::vector<std::string>& labels : choices) {
    if (std::set(labels.begin(), labels.end()).size() == runs.size()) return labels;
  }
  return choices.back();
}

std::vector<Study> gather_studies(std::span<const RunFolder> runs) {
  const bool one_study = std::ranges::all_of(
      runs, [](const RunFolder& run) { return run.facts.experiments.size() == 1; });
  std::vector<Study> studies;
  std::unordered_map<std::string_view, std::size_t> study_of_name;
  for (const RunFolder& run : runs) {
    for (const ExperimentFacts& experiment : run.facts.experiments) {
      const std::size_t index =
          study_of_name.try_emplace(experiment.name, one_study ? 0 : studies.size()).first->second;
      if (index == studies.size()) {
        studies.push_back(
            {.name = one_study ? "" : experiment.name,
             .factors = {{.key = "input", .role = Factor::Role::kInput, .index = 0},
                         {.key = "codec", .role = Factor::Role::kSubject, .index = 1},
                         {.key = "run", .role = Factor::Role::kSubject, .index = 2}}});
      }
      add_swept_keys(studies[index], experiment);
    }
  }

  std::vector<StudyFiller> fillers(studies.begin(), studies.end());
  const std::vector<std::string> labels = run_labels(runs);
  for (std::size_t index = 0; index < runs.size(); ++index) {
    const RunFolder& run = runs[index];
    for (StudyFiller& filler : fillers) filler.begin_run(run, labels[index]);
    const Column experiment(run.results, "experiment");
    std::vector<Row> rows = read_rows(run);
    for (std::size_t row = 0; row < rows.size(); ++row) {
      const Cells& cells = run.results.rows[row];
      const auto found = study_of_name.find(experiment.text(cells));
      if (found != study_of_name.end()) fillers[found->second].add(std::move(rows[row]), cells);
    }
  }
  std::erase_if(studies, [](const Study& study) { return study.rows.empty(); });
  for (Study& study : studies) finish_study(study);
  return studies;
}

}  // namespace jdna::report
