#include "workflow/charts/frame.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <vector>

#include "workflow/charts/lettering.hpp"

namespace jdna::charts {
namespace {

constexpr double kLineHeight = 16;
constexpr double kLegendGap = 14;

std::vector<std::string> side_title_lines(std::string_view title, double plot_height) {
  return wrapped(title, kAxisFont, plot_height + 20, 2);
}

std::vector<double> legend_column_widths(std::span<const double> entry_widths, double room) {
  for (std::size_t columns = std::min<std::size_t>(entry_widths.size(), 8); columns > 1;
       --columns) {
    std::vector<double> widths(columns);
    for (std::size_t index = 0; index < entry_widths.size(); ++index) {
      widths[index % columns] = std::max(widths[index % columns], entry_widths[index]);
    }
    if (std::accumulate(widths.begin(), widths.end(), -kLegendGap) <= room) return widths;
  }
  return {std::min(room + kLegendGap, std::ranges::max(entry_widths))};
}

}  // namespace

double draw_number_axis(Canvas& canvas, const Box& plot, const Scale& scale,
                        const std::function<double(double)>& x_of) {
  std::string grid;
  std::string marks = segment({plot.left, plot.bottom}, {plot.right, plot.bottom});
  double free_from = -canvas.width();
  for (const Tick& tick : scale.ticks) {
    const double x = x_of(tick.value);
    marks += segment({x, plot.bottom}, {x, plot.bottom + (tick.label.empty() ? 2.5 : 4.5)});
    if (tick.label.empty()) continue;
    grid += segment({x, plot.top}, {x, plot.bottom});
    const double half_width = text_width(tick.label, kSmallFont) / 2;
    if (x - half_width < free_from) continue;
    free_from = x + half_width + 4;
    canvas.text({x, plot.bottom + 14}, tick.label, {.anchor = "middle"});
  }
  canvas.path(grid, {.stroke = kGridInk});
  canvas.path(marks, {.stroke = kInk});
  return plot.bottom + 22;
}

double draw_column_names(Canvas& canvas, const Box& plot, std::span<const std::string> names) {
  if (names.empty()) return plot.bottom;
  const double column_width = plot.width() / static_cast<double>(names.size());
  double widest = 0;
  for (const std::string& name : names) widest = std::max(widest, text_width(name, kSmallFont));
  const bool slanted = widest + 6 > column_width && widest > 36;
  const double pitch = slanted ? 20 : widest + 6;
  const auto stride = static_cast<std::size_t>(std::ceil(pitch / std::max(column_width, 0.01)));
  constexpr double kSine = 0.71;
  constexpr double kLongestSlanted = 130;
  for (std::size_t index = 0; index < names.size(); index += stride) {
    const double x = plot.left + (static_cast<double>(index) + 0.5) * column_width;
    canvas.path(segment({x, plot.bottom}, {x, plot.bottom + 4}), {.stroke = kInk});
    if (slanted) {
      canvas.text(
          {x, plot.bottom + 9}, names[index],
          {.anchor = "end", .angle = -45, .max_width = std::min(kLongestSlanted, (x - 5) / kSine)});
    } else {
      canvas.text({x, plot.bottom + 14}, names[index], {.anchor = "middle"});
    }
  }
  return plot.bottom + (slanted ? 16 + kSine * std::min(widest, kLongestSlanted) : 22);
}

double draw_x_title(Canvas& canvas, const Box& plot, double top, std::string_view title) {
  const double room = 2 * (canvas.width() - plot.centre().x) - 4;
  for (const std::string& line : wrapped(title, kAxisFont, room, 2)) {
    canvas.text({plot.centre().x, top + 10}, line, {.size = kAxisFont, .anchor = "middle"});
    top += kLineHeight;
  }
  return top + 6;
}

double side_title_width(std::string_view title, double plot_height) {
  return 6 + kLineHeight * static_cast<double>(side_title_lines(title, plot_height).size());
}

void draw_side_title(Canvas& canvas, const Box& plot, double left, std::string_view title) {
  for (const std::string& line : side_title_lines(title, plot.height())) {
    canvas.text({left + 9, plot.centre().y}, line,
                {.size = kAxisFont, .anchor = "middle", .angle = -90});
    left += kLineHeight;
  }
}

double draw_legend(Canvas& canvas, const Box& plot, double top, double key_width,
                   std::span<const LegendEntry> entries) {
  if (entries.empty()) return top;
  const double room = canvas.width() - 8;
  const double indent = key_width + 5;
  std::vector<double> entry_widths;
  for (const LegendEntry& entry : entries) {
    entry_widths.push_back(indent + text_width(entry.name, kSmallFont) + kLegendGap);
  }
  const std::vector<double> widths = legend_column_widths(entry_widths, room);
  const double total = std::accumulate(widths.begin(), widths.end(), -kLegendGap);
  const double left = std::max(4.0, std::min(plot.centre().x - total / 2, 4 + room - total));
  Spot at{left, top - 7};
  for (std::size_t index = 0; index < entries.size(); ++index) {
    const std::size_t column = index % widths.size();
    if (column == 0) at = {left, at.y + kLineHeight + 1};
    entries[index].draw_key({at.x + key_width / 2, at.y});
    canvas.text({at.x + indent, at.y}, entries[index].name, {.max_width = room - indent});
    at.x += widths[column];
  }
  return at.y + 12;
}

}  // namespace jdna::charts
