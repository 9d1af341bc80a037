#pragma once
#include <optional>
#include <string>
#include <vector>

// Charts as SVG. The same string serves inside a page and as a file: it has no ids, style sheet or
// script. All strings are plain text. One that is too long is shortened, and shown whole as a
// tooltip. Sizes are in CSS pixels; a chart grows downwards by its title, labels and legend.
namespace jdna {

struct ChartAxis {
  std::string label;
  std::string unit;      ///< Shown as "label (unit)".
  bool log = false;      ///< Stays linear where a value is 0 or less.
  bool percent = false;  ///< Values are shares, shown times 100; the unit is then %.
  /// The axis reaches at least this far. It grows to take in every value, and ends on round ticks.
  std::optional<double> min;
  std::optional<double> max;
  /// Names for the values 0, 1, 2 and so on, in place of numbers. For the x of an `XyChart` only.
  std::vector<std::string> categories;
};

struct ChartPoint {
  double x = 0;
  double y = 0;
  std::optional<double> low;  ///< With `high`, an interval around y.
  std::optional<double> high;
  /// Has no y: drawn as a cross in a strip below the plot, and breaks the line. Where only some
  /// trials failed, give both a good and a failed point at that x; the line then stays whole.
  bool failed = false;
  bool hollow = false;  ///< An open marker, as for a degraded decode.
  std::string tooltip;
};

struct ChartSeries {
  std::string name;                ///< Empty: not in the legend.
  std::vector<ChartPoint> points;  ///< In any order. Those that are not finite are left out.
  bool line = true;                ///< False gives a scatter plot.
  bool band = false;               ///< Intervals as a shaded band in place of error bars.
  /// Picks colour and marker, so that a codec looks the same in every chart. Unless set, the
  /// series' position.
  std::optional<std::size_t> style;
};

/// Lines or scattered points.
struct XyChart {
  std::string title;
  ChartAxis x;
  ChartAxis y;
  std::vector<ChartSeries> series;
  std::string hollow_label;  ///< What the legend says of open markers, if there are any.
  double width = 480;
  double plot_height = 250;
};

struct HeatCell {
  std::optional<double> value;  ///< Empty: gray, for a combination that was not run.
  bool failed = false;          ///< Crossed out in place of a value.
  std::string tooltip;
};

struct HeatMap {
  std::string title;
  std::string x_label;
  std::string y_label;
  std::vector<std::string> columns;          ///< Left to right.
  std::vector<std::string> rows;             ///< Bottom to top.
  std::vector<std::vector<HeatCell>> cells;  ///< cells[row][column]
  ChartAxis value;                           ///< The colour scale.
  double width = 480;
};

struct StackedBar {
  std::string label;
  std::vector<double> values;  ///< One for each part; none below 0.
};

/// Horizontal bars from top to bottom, each made of the same parts.
struct BarChart {
  std::string title;
  ChartAxis value;                 ///< Linear, from 0.
  std::vector<std::string> parts;  ///< Parts that are 0 in every bar stay out of the legend.
  std::vector<StackedBar> bars;
  double width = 720;
};

[[nodiscard]] std::string to_svg(const XyChart& chart);
[[nodiscard]] std::string to_svg(const HeatMap& chart);
[[nodiscard]] std::string to_svg(const BarChart& chart);

}  // namespace jdna
