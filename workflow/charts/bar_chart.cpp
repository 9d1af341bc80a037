#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "workflow/charts/charts.hpp"
#include "workflow/charts/frame.hpp"
#include "workflow/charts/lettering.hpp"
#include "workflow/charts/palette.hpp"

namespace jdna {
namespace charts {
namespace {

constexpr double kBarHalfHeight = 9;
constexpr double kBarFont = 11;

double part_of(const StackedBar& bar, std::size_t part) {
  const bool usable = part < bar.values.size() && std::isfinite(bar.values[part]);
  return usable ? std::max(0.0, bar.values[part]) : 0;
}

class BarDrawing {
 public:
  explicit BarDrawing(const BarChart& chart) : chart_(chart), canvas_(chart.width, chart.title) {
    std::vector<double> totals{0};
    double label_width = 0;
    for (const StackedBar& bar : chart.bars) {
      double& total = totals.emplace_back();
      for (std::size_t part = 0; part < chart.parts.size(); ++part) total += part_of(bar, part);
      labels_.push_back(wrapped(bar.label, kSmallFont, 0.4 * chart.width, 2));
      if (labels_.back().size() > 1) pitch_ = 32;
      for (const std::string& line : labels_.back()) {
        label_width = std::max(label_width, text_width(line, kSmallFont));
      }
    }
    scale_ = make_scale(chart.value, totals, static_cast<int>((chart.width - label_width) / 60));
    plot_ = {label_width + 14, canvas_.top() - 4,
             chart.width - scale_.widest_label(kSmallFont) / 2 - 4,
             canvas_.top() + pitch_ * static_cast<double>(chart.bars.size()) + 0.5};
  }

  std::string draw() && {
    double bottom = draw_number_axis(canvas_, plot_, scale_, [this](double x) { return x_of(x); });
    for (std::size_t index = 0; index < chart_.bars.size(); ++index) draw_bar(index);
    bottom = draw_x_title(canvas_, plot_, bottom, axis_title(chart_.value));
    std::vector<LegendEntry> entries;
    for (std::size_t part = 0; part < chart_.parts.size(); ++part) {
      const auto has_part = [&](const StackedBar& bar) { return part_of(bar, part) > 0; };
      if (chart_.parts[part].empty() || std::ranges::none_of(chart_.bars, has_part)) continue;
      entries.push_back({chart_.parts[part], [this, part](Spot at) {
                           canvas_.path(outline({at.x - 6, at.y - 6, at.x + 6, at.y + 6}),
                                        {.fill = area_fill(part).colour});
                         }});
    }
    bottom = draw_legend(canvas_, plot_, bottom, 12, entries);
    return canvas_.finish(bottom, axis_title(chart_.value));
  }

 private:
  [[nodiscard]] double x_of(double value) const {
    return std::lerp(plot_.left, plot_.right, scale_.share(value));
  }

  void draw_bar(std::size_t index) {
    const StackedBar& bar = chart_.bars[index];
    const double y = plot_.top + 2 + pitch_ * (static_cast<double>(index) + 0.5);
    double line_y = labels_[index].size() > 1 ? y - 6.5 : y;
    for (const std::string& line : labels_[index]) {
      canvas_.text({plot_.left - 7, line_y}, line, {.anchor = "end"});
      line_y += 13;
    }
    double start = 0;
    for (std::size_t part = 0; part < chart_.parts.size(); ++part) {
      const double value = part_of(bar, part);
      if (value == 0) continue;
      const Box box{x_of(start), y - kBarHalfHeight, x_of(start + value), y + kBarHalfHeight};
      start += value;
      const Fill fill = area_fill(part);
      const std::string label = value_label(value, chart_.value);
      const std::string unit = chart_.value.percent ? "%" : " " + chart_.value.unit;
      canvas_.path(
          outline(box),
          {.stroke = box.width() > 3 ? "#fff" : "none", .stroke_width = 0.6, .fill = fill.colour},
          fmt::format("{}\n{}: {}{}", bar.label, chart_.parts[part], label, unit));
      if (text_width(label, kBarFont) + 6 > box.width()) continue;
      canvas_.text(box.centre(), label, {.size = kBarFont, .anchor = "middle", .colour = fill.ink});
    }
  }

  const BarChart& chart_;
  Canvas canvas_;
  Scale scale_;
  Box plot_;
  std::vector<std::vector<std::string>> labels_;  ///< The lines of each bar's.
  double pitch_ = 25;
};

}  // namespace
}  // namespace charts

std::string to_svg(const BarChart& chart) { return charts::BarDrawing(chart).draw(); }

}  // namespace jdna
