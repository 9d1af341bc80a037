#pragma once
#include "workflow/charts/charts.hpp"
#include "workflow/report/study.hpp"

namespace jdna::report {

/// The rows split by their levels of `factors`, in the order of those levels. No group is empty.
[[nodiscard]] std::vector<Rows> group_by(const Rows& rows, const Factors& factors);

[[nodiscard]] Factors operator+(Factors first, const Factors& second);
[[nodiscard]] Factors without(Factors factors, const Factors& unwanted);

/// The codec and the run, where they differ; else the codec alone.
[[nodiscard]] Factors subjects_of(const Study& study);

/// The swept keys but the codec, those first that most likely decide whether decoding works.
[[nodiscard]] Factors keys_by_weight(const Study& study);

struct Outcomes {
  std::size_t exact = 0;
  std::size_t degraded = 0;
  std::size_t failed = 0;

  [[nodiscard]] std::size_t decodes() const { return exact + degraded + failed; }
};

[[nodiscard]] Outcomes outcomes_of(const Rows& rows);

/// The mean of a column over the rows that have a number in it.
[[nodiscard]] std::optional<double> mean_of(const Rows& rows, std::string_view column);

/// Adds what a chart shows of the rows' scores at `x`: a cross if any failed, and their mean, open
/// if any is not exact. The mean is over inputs, and there is none where an input has no score.
void add_score_points(const Study& study, const Rows& rows, const MetricInfo& metric, double x,
                      ChartSeries& series);

}  // namespace jdna::report
