#include "workflow/charts/scale.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "workflow/charts/lettering.hpp"

namespace jdna::charts {
namespace {

/// Keeps 0.1 + 0.2 from adding a tick beyond 0.3.
constexpr double kTickSlack = 1e-6;

int decade_of(double value) { return static_cast<int>(std::floor(std::log10(value) + kTickSlack)); }

double shown_value(double value, const ChartAxis& axis) {
  return axis.percent ? 100 * value : value;
}

/// With as many digits as multiples of `step` need.
std::string tick_label(double value, double step) {
  if (std::abs(value) < step / 2) return "0";
  const double size = std::abs(value);
  const std::string sign = value < 0 ? "−" : "";
  if (size < 1e7 && size >= 1e-5) {
    return sign + fmt::format("{:.{}f}", size, std::max(0, -decade_of(step)));
  }
  const int decade = decade_of(size);
  return sign + fmt::format("{:.8g}e{}", size / std::pow(10.0, decade), decade);
}

double round_step(double at_least) {
  const double power = std::pow(10.0, decade_of(at_least));
  for (const double factor : {1, 2, 5}) {
    if (factor * power >= at_least * (1 - kTickSlack)) return factor * power;
  }
  return 10 * power;
}

Scale linear_scale(const ChartAxis& axis, double low, double high, int intervals) {
  if (high - low <= 1e-7 * std::abs(high)) {
    const double margin = high == 0 ? 1 : std::abs(high) / 20;
    if (low != 0) low -= margin;
    high += margin;
  }
  const double step = round_step((high - low) / std::max(intervals, 1));
  const double first = std::floor(low / step + kTickSlack);
  const auto steps = static_cast<int>(std::ceil(high / step - kTickSlack) - first);
  Scale scale{.low = first * step, .high = (first + steps) * step};
  for (int index = 0; index <= steps; ++index) {
    const double value = (first + index) * step;
    scale.ticks.push_back({value, tick_label(shown_value(value, axis), shown_value(step, axis))});
  }
  return scale;
}

Scale log_scale(const ChartAxis& axis, double low, double high, int intervals) {
  const double decades = std::log10(high) - std::log10(low);
  if (decades < 0.5) {
    // Too short for ticks at 1, 2 and 5.
    Scale scale = linear_scale(axis, low, high, intervals);
    scale.log = scale.low > 0;
    return scale;
  }
  const bool label_between = 3 * decades <= intervals + 1;
  const int stride = std::max(1, static_cast<int>(std::ceil(decades / (intervals + 1))));
  Scale scale{.log = true};
  for (int decade = decade_of(low) - 1; decade <= decade_of(high) + 1; ++decade) {
    const double power = std::pow(10.0, decade);
    for (int digit = 1; digit <= (decades <= 5 ? 9 : 1); ++digit) {
      const bool round = digit == 1 || (label_between && (digit == 2 || digit == 5));
      const double value = digit * power;
      const std::string label = tick_label(shown_value(value, axis), shown_value(power, axis));
      scale.ticks.push_back({value, round && decade % stride == 0 ? label : ""});
      const bool may_end = round || digit == 2 || digit == 5;
      if (may_end && value <= low * (1 + kTickSlack)) scale.ticks = {scale.ticks.back()};
      if (may_end && value >= high * (1 - kTickSlack)) {
        scale.low = scale.ticks.front().value;
        scale.high = value;
        return scale;
      }
    }
  }
  return linear_scale(axis, low, high, intervals);
}

}  // namespace

double Scale::share(double value) const {
  if (log) return (std::log(value) - std::log(low)) / (std::log(high) - std::log(low));
  return (value - low) / (high - low);
}

double Scale::widest_label(double font_size) const {
  double widest = 0;
  for (const Tick& tick : ticks) widest = std::max(widest, text_width(tick.label, font_size));
  return widest;
}

Scale make_scale(const ChartAxis& axis, std::span<const double> values, int intervals) {
  std::vector<double> all(values.begin(), values.end());
  if (axis.min) all.push_back(*axis.min);
  if (axis.max) all.push_back(*axis.max);
  std::erase_if(all, [](double value) { return !std::isfinite(value); });
  if (all.empty()) return linear_scale(axis, 0, 1, intervals);
  // Bounds that no measurement reaches, within which the arithmetic of ticks stays finite.
  for (double& value : all) value = std::abs(value) < 1e-100 ? 0 : std::clamp(value, -1e100, 1e100);
  const auto [low, high] = std::ranges::minmax(all);
  if (axis.log && low > 0) return log_scale(axis, low, high, intervals);
  return linear_scale(axis, low, high, intervals);
}

std::string axis_title(const ChartAxis& axis) {
  const std::string unit = axis.percent ? "%" : axis.unit;
  return unit.empty() ? axis.label : fmt::format("{} ({})", axis.label, unit);
}

std::string value_label(double value, const ChartAxis& axis) {
  const double size = std::abs(shown_value(value, axis));
  const bool whole = size >= 100 && size < 1e7;
  return (value < 0 ? "−" : "") +
         (whole ? fmt::format("{:.0f}", size) : fmt::format("{:.3g}", size));
}

}  // namespace jdna::charts
