#include <algorithm>
#include <cmath>

#include "workflow/charts/charts.hpp"
#include "workflow/charts/frame.hpp"
#include "workflow/charts/lettering.hpp"
#include "workflow/charts/palette.hpp"

namespace jdna {
namespace charts {
namespace {

constexpr double kColourBarGap = 12;
constexpr double kColourBarWidth = 12;
constexpr double kCellFont = 11;

bool has_colour(const HeatCell& cell) {
  return !cell.failed && cell.value && std::isfinite(*cell.value);
}

class HeatDrawing {
 public:
  explicit HeatDrawing(const HeatMap& chart) : chart_(chart), canvas_(chart.width, chart.title) {
    const double height = std::clamp(30 * static_cast<double>(chart.rows.size()), 120.0, 360.0);
    std::vector<double> values;
    for (const std::vector<HeatCell>& row : chart.cells) {
      for (const HeatCell& cell : row) {
        any_failed_ |= cell.failed;
        if (!has_colour(cell)) continue;
        values.push_back(*cell.value);
        widest_value_ =
            std::max(widest_value_, text_width(value_label(*cell.value, chart.value), kCellFont));
      }
    }
    scale_ = make_scale(chart.value, values, static_cast<int>(height / 24));
    for (const std::string& name : chart.rows) {
      row_name_width_ = std::max(row_name_width_, text_width(name, kSmallFont));
    }
    row_name_width_ = std::min(row_name_width_, chart.width / 4);
    const double colour_bar = kColourBarGap + kColourBarWidth + 9 +
                              scale_.widest_label(kSmallFont) +
                              side_title_width(axis_title(chart.value), height);
    plot_ = {side_title_width(chart.y_label, height) + row_name_width_ + 8, canvas_.top(),
             chart.width - colour_bar, canvas_.top() + height};
  }

  std::string draw() && {
    for (std::size_t row = 0; row < chart_.rows.size(); ++row) {
      for (std::size_t column = 0; column < chart_.columns.size(); ++column) {
        const bool given = row < chart_.cells.size() && column < chart_.cells[row].size();
        draw_cell(given ? chart_.cells[row][column] : HeatCell{}, cell_box(row, column));
      }
    }
    draw_row_names();
    draw_colour_bar();
    double bottom = draw_column_names(canvas_, plot_, chart_.columns);
    bottom = draw_x_title(canvas_, plot_, bottom, chart_.x_label);
    if (any_failed_) {
      const LegendEntry failed{
          "failed", [this](Spot at) {
            draw_cell({.failed = true}, {at.x - 7, at.y - 7, at.x + 7, at.y + 7});
          }};
      bottom = draw_legend(canvas_, plot_, bottom, 14, {&failed, 1});
    }
    return canvas_.finish(
        bottom, axis_title(chart_.value) + " by " + chart_.x_label + " and " + chart_.y_label);
  }

 private:
  [[nodiscard]] Box cell_box(std::size_t row, std::size_t column) const {
    const double width = plot_.width() / std::max(1.0, static_cast<double>(chart_.columns.size()));
    const double height = plot_.height() / static_cast<double>(chart_.rows.size());
    const double left = plot_.left + static_cast<double>(column) * width;
    const double bottom = plot_.bottom - static_cast<double>(row) * height;
    return {left, bottom - height, left + width, bottom};
  }

  void draw_cell(const HeatCell& cell, const Box& box) {
    const Fill fill = has_colour(cell) ? ramp_fill(scale_.share(*cell.value)) : Fill{"#ebebeb"};
    const double side = std::min(box.width(), box.height());
    // Small cells get an edge of their own colour, which hides the seams between them.
    const bool large = side >= 10;
    canvas_.path(outline(box),
                 {.stroke = large ? std::string_view("#fff") : fill.colour,
                  .stroke_width = large ? 1 : 0.4,
                  .fill = fill.colour},
                 large ? std::string_view(cell.tooltip) : "");
    if (cell.failed) {
      canvas_.path(cross_outline(box.centre(), std::min(4.0, side / 4)),
                   {.stroke = kInk, .stroke_width = large ? 1.4 : 0.6});
    } else if (has_colour(cell) && box.height() >= 13 && box.width() >= widest_value_ + 3) {
      canvas_.text(box.centre(), value_label(*cell.value, chart_.value),
                   {.size = kCellFont, .anchor = "middle", .colour = fill.ink});
    }
  }

  void draw_row_names() {
    const auto stride = static_cast<std::size_t>(
        std::ceil(14 * static_cast<double>(chart_.rows.size()) / plot_.height()));
    for (std::size_t row = 0; row < chart_.rows.size(); row += stride) {
      const double y = cell_box(row, 0).centre().y;
      canvas_.path(segment({plot_.left - 4, y}, {plot_.left, y}), {.stroke = kInk});
      canvas_.text({plot_.left - 7, y}, chart_.rows[row],
                   {.anchor = "end", .max_width = row_name_width_});
    }
    draw_side_title(canvas_, plot_, 0, chart_.y_label);
  }

  void draw_colour_bar() {
    const double left = plot_.right + kColourBarGap;
    const double right = left + kColourBarWidth;
    const auto y_of = [&](double share) { return std::lerp(plot_.bottom, plot_.top, share); };
    // Slices, since a gradient would need an id. Each overlaps the next, so that no seam shows.
    constexpr double kSlices = 48;
    for (int slice = 0; slice < kSlices; ++slice) {
      const Box box{left, y_of(std::min(1.0, (slice + 2) / kSlices)), right, y_of(slice / kSlices)};
      canvas_.path(outline(box), {.fill = ramp_fill((slice + 0.5) / kSlices).colour});
    }
    for (const Tick& tick : scale_.ticks) {
      if (tick.label.empty()) continue;
      const double y = y_of(scale_.share(tick.value));
      canvas_.path(segment({right, y}, {right + 3, y}), {.stroke = kInk});
      canvas_.text({right + 6, y}, tick.label);
    }
    draw_side_title(canvas_, plot_, right + 9 + scale_.widest_label(kSmallFont),
                    axis_title(chart_.value));
  }

  const HeatMap& chart_;
  Canvas canvas_;
  Scale scale_;
  Box plot_;
  double row_name_width_ = 0;
  double widest_value_ = 0;
  bool any_failed_ = false;
};

}  // namespace
}  // namespace charts

std::string to_svg(const HeatMap& chart) { return charts::HeatDrawing(chart).draw(); }

}  // namespace jdna
