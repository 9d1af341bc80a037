#pragma once
#include <functional>
#include <span>
#include <string>
#include <string_view>

#include "workflow/charts/canvas.hpp"
#include "workflow/charts/scale.hpp"

// What stands around a plot. Parts that go below it take the height at which to start, and return
// the height at which they end.
namespace jdna::charts {

/// Ticks and labels below `plot`, and grid lines across it. `x_of` places a value.
double draw_number_axis(Canvas& canvas, const Box& plot, const Scale& scale,
                        const std::function<double(double)>& x_of);

/// One name below each of the equal columns of `plot`: slanted where they are too wide, and only
/// some where they are too many.
double draw_column_names(Canvas& canvas, const Box& plot, std::span<const std::string> names);

double draw_x_title(Canvas& canvas, const Box& plot, double top, std::string_view title);

/// The width that `draw_side_title` takes, beside a plot of this height.
[[nodiscard]] double side_title_width(std::string_view title, double plot_height);
void draw_side_title(Canvas& canvas, const Box& plot, double left, std::string_view title);

struct LegendEntry {
  std::string name;
  std::function<void(Spot)> draw_key;  ///< Around this centre.
};

/// Entries in aligned columns, as many as fit.
double draw_legend(Canvas& canvas, const Box& plot, double top, double key_width,
                   std::span<const LegendEntry> entries);

}  // namespace jdna::charts
