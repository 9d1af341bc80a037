#pragma once
#include "workflow/report/sections.hpp"

namespace jdna::report {

/// The rows of a study that make its rate-quality curves.
struct RateCurves {
  Factors along;  ///< What differs from point to point of a curve.
  Factors named_by;
  std::vector<Rows> curves;  ///< None where no rate was swept or no picture scored.
  std::string condition;     ///< The levels at which the other swept keys are held.
};

/// A curve for each codec and variant, in the condition with the most exact decodes. With one codec
/// and few conditions, a curve for each of those.
[[nodiscard]] RateCurves rate_curves(const Study& study);

[[nodiscard]] Section rate_section(const Study& study, const RateCurves& curves, Figures& figures);

/// Whether `anchor` is a curve's whole name, or one of the levels in it.
[[nodiscard]] bool is_named(const Rows& curve, const Factors& named_by, std::string_view anchor);

/// The first line of bd_rate.csv.
[[nodiscard]] std::string bd_rate_header();

/// BD-rates against the first curve that `anchor` names, or else against jpegdna, goldman or the
/// first of all. Appends the lines of bd_rate.csv to `csv`.
[[nodiscard]] Section bd_rate_section(const Study& study, const RateCurves& curves,
                                      std::string_view anchor, std::string& csv);

}  // namespace jdna::report
