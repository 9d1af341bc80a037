#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <tuple>

#include "workflow/charts/charts.hpp"
#include "workflow/charts/frame.hpp"
#include "workflow/charts/lettering.hpp"
#include "workflow/charts/palette.hpp"

namespace jdna {
namespace charts {
namespace {

constexpr double kMarkerRadius = 3.2;
/// Keeps markers at the ends of a scale clear of the axes.
constexpr double kPlotInset = 8;
constexpr std::string_view kFailedLabel = "failed";
constexpr double kFailedRowHeight = 9;
constexpr std::size_t kMostFailedRows = 6;
/// More markers than this would hide their line, and are made smaller where there is none.
constexpr std::size_t kCrowdOfMarkers = 60;

bool has_interval(const ChartPoint& point) {
  return !point.failed && point.low && point.high && std::isfinite(*point.low) &&
         std::isfinite(*point.high);
}

bool has_failures(const ChartSeries& series) {
  return std::ranges::any_of(series.points, &ChartPoint::failed);
}

/// With a style for each series, and its drawable points from left to right.
std::vector<ChartSeries> tidied_series(std::vector<ChartSeries> all) {
  for (std::size_t index = 0; index < all.size(); ++index) {
    all[index].style = all[index].style.value_or(index);
    std::erase_if(all[index].points, [](const ChartPoint& point) {
      return !std::isfinite(point.x) || (!point.failed && !std::isfinite(point.y));
    });
    std::ranges::stable_sort(all[index].points, {},
                             [](const ChartPoint& p) { return std::tuple(p.x, p.failed); });
  }
  return all;
}

/// The stretches of good points between the places where everything failed.
std::vector<std::vector<const ChartPoint*>> unbroken_runs(const ChartSeries& series) {
  std::vector<std::vector<const ChartPoint*>> runs(1);
  for (const ChartPoint& point : series.points) {
    if (!point.failed) {
      runs.back().push_back(&point);
    } else if (!runs.back().empty() && runs.back().back()->x != point.x) {
      runs.emplace_back();
    }
  }
  return runs;
}

Paint line_paint(const ChartSeries& series) {
  return {.stroke = line_colour(*series.style), .stroke_width = 1.6};
}

Paint marker_paint(std::string_view colour, bool hollow) {
  return {.stroke = colour, .stroke_width = hollow ? 1.3 : 0.6, .fill = hollow ? "#fff" : colour};
}

class XyDrawing {
 public:
  explicit XyDrawing(const XyChart& chart)
      : chart_(chart), series_(tidied_series(chart.series)), canvas_(chart.width, chart.title) {
    choose_scales();
    lay_out();
    set_series_apart();
  }

  std::string draw() && {
    double bottom = draw_axes();
    for (const ChartSeries& series : series_) draw_intervals(series);
    std::size_t failed_row = 0;
    for (const ChartSeries& series : series_) {
      if (series.line) draw_line(series);
      draw_markers(series);
      if (has_failures(series)) draw_failures(series, failed_row++ % kMostFailedRows);
    }
    bottom = draw_legend(canvas_, plot_, bottom, 22, legend());
    return canvas_.finish(bottom, axis_title(chart_.y) + " against " + axis_title(chart_.x));
  }

 private:
  void choose_scales() {
    std::vector<double> xs;
    std::vector<double> ys;
    for (const ChartSeries& series : series_) {
      for (const ChartPoint& point : series.points) {
        xs.push_back(point.x);
        if (!point.failed) ys.push_back(point.y);
        if (has_interval(point)) ys.insert(ys.end(), {*point.low, *point.high});
      }
    }
    x_ = make_scale(chart_.x, xs, static_cast<int>(chart_.width / 55));
    y_ = make_scale(chart_.y, ys, static_cast<int>(chart_.plot_height / 32));
    if (ys.empty() && !(chart_.y.min && chart_.y.max)) y_.ticks.clear();
  }

  void lay_out() {
    const auto failing = static_cast<std::size_t>(std::ranges::count_if(series_, has_failures));
    const auto failed_rows = static_cast<double>(std::min(failing, kMostFailedRows));
    double labels = y_.widest_label(kSmallFont);
    if (failing > 0) labels = std::max(labels, text_width(kFailedLabel, kSmallFont) - 12);
    plot_ = {.left = std::round(side_title_width(axis_title(chart_.y), chart_.plot_height) +
                                labels + 8) +
                     0.5,
             .top = canvas_.top(),
             .right = chart_.width - std::max(4.0, x_.widest_label(kSmallFont) / 2 - 6),
             .bottom = canvas_.top() + chart_.plot_height + 0.5};
    floor_ = plot_.bottom + (failing > 0 ? 8 + kFailedRowHeight * failed_rows : 0);
  }

  /// Error bars at the same x would hide each other, so their series move a little to the side.
  void set_series_apart() {
    std::map<double, const ChartSeries*> first_at;
    std::set<const ChartSeries*> meeting;
    for (const ChartSeries& series : series_) {
      for (const ChartPoint& point : series.points) {
        if (series.band || !has_interval(point)) continue;
        const ChartSeries* first = first_at.try_emplace(point.x, &series).first->second;
        if (first != &series) meeting.insert({first, &series});
      }
    }
    if (meeting.empty()) return;
    const auto gaps = static_cast<double>(meeting.size() - 1);
    const double step = std::min(4.0, 1.5 * kPlotInset / gaps);
    double place = -gaps / 2;
    for (const ChartSeries* series : meeting) shifts_[series] = step * place++;
  }

  [[nodiscard]] double x_of(const ChartSeries& series, double value) const {
    const auto shift = shifts_.find(&series);
    return x_of(value) + (shift == shifts_.end() ? 0 : shift->second);
  }

  [[nodiscard]] double x_of(double value) const {
    if (const auto count = static_cast<double>(chart_.x.categories.size()); count > 0) {
      return plot_.left + (value + 0.5) / count * plot_.width();
    }
    return std::lerp(plot_.left + kPlotInset, plot_.right - kPlotInset, x_.share(value));
  }

  [[nodiscard]] double y_of(double value) const {
    return std::lerp(plot_.bottom - kPlotInset, plot_.top + kPlotInset / 2, y_.share(value));
  }

  double draw_axes() {
    const Box frame{plot_.left, plot_.top, plot_.right, floor_};
    if (floor_ > plot_.bottom) {
      const Box strip{plot_.left, plot_.bottom, plot_.right, floor_};
      canvas_.path(outline(strip), {.fill = "#f0f0f0"});
      canvas_.text({plot_.left - 7, strip.centre().y + 1}, kFailedLabel,
                   {.anchor = "end", .colour = kQuietInk, .max_width = plot_.left - 7});
    }
    std::string grid;
    std::string marks = segment({plot_.left, plot_.top}, {plot_.left, plot_.bottom});
    for (const Tick& tick : y_.ticks) {
      const double y = y_of(tick.value);
      marks += segment({plot_.left - (tick.label.empty() ? 2.5 : 4.5), y}, {plot_.left, y});
      if (!tick.label.empty()) grid += segment({plot_.left, y}, {plot_.right, y});
      canvas_.text({plot_.left - 7, y}, tick.label, {.anchor = "end"});
    }
    canvas_.path(grid, {.stroke = kGridInk});
    const bool named = !chart_.x.categories.empty();
    if (named) marks += segment({plot_.left, floor_}, {plot_.right, floor_});
    const double bottom =
        named ? draw_column_names(canvas_, frame, chart_.x.categories)
              : draw_number_axis(canvas_, frame, x_, [this](double x) { return x_of(x); });
    canvas_.path(marks, {.stroke = kInk});
    draw_side_title(canvas_, plot_, 0, axis_title(chart_.y));
    return draw_x_title(canvas_, plot_, bottom, axis_title(chart_.x));
  }

  void draw_intervals(const ChartSeries& series) {
    std::string bands;
    std::string bars;
    for (std::vector<const ChartPoint*>& run : unbroken_runs(series)) {
      std::erase_if(run, [](const ChartPoint* point) { return !has_interval(*point); });
      if (series.band && run.size() > 1) {
        bands += move_to({x_of(series, run[0]->x), y_of(*run[0]->low)});
        for (const ChartPoint* point : run)
          bands += line_to({x_of(series, point->x), y_of(*point->high)});
        std::ranges::reverse(run);
        for (const ChartPoint* point : run)
          bands += line_to({x_of(series, point->x), y_of(*point->low)});
        continue;
      }
      for (const ChartPoint* point : run) {
        const double x = x_of(series, point->x);
        bars += segment({x, y_of(*point->low)}, {x, y_of(*point->high)});
        for (const double y : {y_of(*point->low), y_of(*point->high)}) {
          bars += segment({x - 3, y}, {x + 3, y});
        }
      }
    }
    canvas_.path(bands, {.fill = line_colour(*series.style), .fill_opacity = 0.14});
    canvas_.path(bars, {.stroke = line_colour(*series.style)});
  }

  void draw_line(const ChartSeries& series) {
    std::string data;
    for (const std::vector<const ChartPoint*>& run : unbroken_runs(series)) {
      for (const ChartPoint* point : run) {
        const Spot spot{x_of(series, point->x), y_of(point->y)};
        data += point == run.front() ? move_to(spot) : line_to(spot);
      }
    }
    canvas_.path(data, line_paint(series));
  }

  void draw_markers(const ChartSeries& series) {
    const bool crowded = series.points.size() > kCrowdOfMarkers;
    const std::string_view colour = line_colour(*series.style);
    std::set<std::tuple<long, long, bool>> taken;
    std::string plain[2];  // Filled and hollow.
    for (const std::vector<const ChartPoint*>& run : unbroken_runs(series)) {
      if (crowded && series.line && run.size() > 1) continue;
      for (const ChartPoint* point : run) {
        const Spot spot{x_of(series, point->x), y_of(point->y)};
        if (!taken.emplace(std::lround(spot.x), std::lround(spot.y), point->hollow).second)
          continue;
        const std::string shape = marker_outline(*series.style, spot, crowded ? 2 : kMarkerRadius);
        if (point->tooltip.empty() || crowded) {
          plain[point->hollow ? 1 : 0] += shape;
        } else {
          canvas_.path(shape, marker_paint(colour, point->hollow), point->tooltip);
        }
      }
    }
    canvas_.path(plain[0], marker_paint(colour, false));
    canvas_.path(plain[1], marker_paint(colour, true));
  }

  void draw_failures(const ChartSeries& series, std::size_t row) {
    const double y = plot_.bottom + 4 + kFailedRowHeight * (static_cast<double>(row) + 0.5);
    std::set<long> taken;
    for (const ChartPoint& point : series.points) {
      if (!point.failed || !taken.insert(std::lround(x_of(series, point.x))).second) continue;
      canvas_.path(cross_outline({x_of(series, point.x), y}, 3),
                   {.stroke = line_colour(*series.style), .stroke_width = 1.6}, point.tooltip);
    }
  }

  std::vector<LegendEntry> legend() {
    std::vector<LegendEntry> entries;
    bool any_hollow = false;
    for (const ChartSeries& series : series_) {
      any_hollow |= std::ranges::any_of(series.points, &ChartPoint::hollow);
      if (series.name.empty()) continue;
      entries.push_back({series.name, [this, &series](Spot at) { draw_key(series, at); }});
    }
    if (any_hollow && !chart_.hollow_label.empty()) {
      entries.push_back({chart_.hollow_label, [this](Spot at) {
                           canvas_.path(marker_outline(0, at, kMarkerRadius),
                                        marker_paint(kQuietInk, true));
                         }});
    }
    return entries;
  }

  void draw_key(const ChartSeries& series, Spot at) {
    if (series.line)
      canvas_.path(segment({at.x - 11, at.y}, {at.x + 11, at.y}), line_paint(series));
    canvas_.path(marker_outline(*series.style, at, kMarkerRadius),
                 marker_paint(line_colour(*series.style), false));
  }

  const XyChart& chart_;
  std::vector<ChartSeries> series_;
  std::map<const ChartSeries*, double> shifts_;
  Canvas canvas_;
  Scale x_;
  Scale y_;
  Box plot_;
  double floor_ = 0;  ///< The x axis, which lies below the strip of failed points.
};

}  // namespace
}  // namespace charts

std::string to_svg(const XyChart& chart) { return charts::XyDrawing(chart).draw(); }

}  // namespace jdna
