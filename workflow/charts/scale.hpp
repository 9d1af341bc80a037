#pragma once
#include <span>
#include <string>
#include <vector>

#include "workflow/charts/charts.hpp"

namespace jdna::charts {

struct Tick {
  double value = 0;
  std::string label;  ///< Empty for a minor tick.
};

/// The range and the ticks of an axis.
struct Scale {
  double low = 0;
  double high = 1;
  bool log = false;
  std::vector<Tick> ticks;

  /// 0 at `low`, 1 at `high`.
  [[nodiscard]] double share(double value) const;
  [[nodiscard]] double widest_label(double font_size) const;
};

/// A scale that takes in all `values`, with about `intervals` steps of 1, 2 or 5 times a power of
/// ten.
[[nodiscard]] Scale make_scale(const ChartAxis& axis, std::span<const double> values,
                               int intervals);

/// "Label (unit)".
[[nodiscard]] std::string axis_title(const ChartAxis& axis);

/// A value to three significant digits, or as a whole number where it has more.
[[nodiscard]] std::string value_label(double value, const ChartAxis& axis);

}  // namespace jdna::charts
