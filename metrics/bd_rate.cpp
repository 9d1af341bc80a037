#include "metrics/bd_rate.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <tuple>
#include <vector>

#include "metrics/measures/psnr.hpp"

namespace jdna {
namespace {

struct Knot {
  double quality = 0;  ///< Higher is better.
  double log_rate = 0;

  bool operator==(const Knot&) const = default;
};

struct RateCurve {
  std::vector<Knot> knots;  ///< By rising rate.
  std::string fault;        ///< Empty, or what follows "the curve".
};

/// Infinite for a perfect picture, where the scale is one of decibels.
double rising_quality(double value, const MetricInfo& metric) {
  if (metric.unit == "dB" && value == quality::kPerfectDecibels)
    return std::numeric_limits<double>::infinity();
  if (metric.saturates_at_one) return -10 * std::log10(std::max(1 - value, 0.0));
  return metric.higher_is_better ? value : -value;
}

RateCurve rate_curve(std::span<const RatePoint> points, const MetricInfo& metric) {
  RateCurve curve;
  std::vector<Knot>& knots = curve.knots;
  for (const RatePoint& point : points) {
    if (!point.quality) continue;
    if (!(point.rate > 0) || !std::isfinite(point.rate) || !std::isfinite(*point.quality)) {
      return {.fault = "has a rate that is not positive or a value that is not finite"};
    }
    const double quality = rising_quality(*point.quality, metric);
    if (std::isfinite(quality)) knots.push_back({quality, std::log(point.rate)});
  }
  std::ranges::sort(knots, {}, [](const Knot& k) { return std::tuple(k.log_rate, k.quality); });
  knots.erase(std::unique(knots.begin(), knots.end()), knots.end());
  while (knots.size() > 2 && knots.back().quality == knots[knots.size() - 2].quality) {
    knots.pop_back();
  }
  if (knots.size() < 2) return {.fault = "has fewer than two usable points"};

  const auto failed_inside = [&](const RatePoint& point) {
    return !point.quality && std::log(point.rate) > knots.front().log_rate &&
           std::log(point.rate) < knots.back().log_rate;
  };
  const auto does_not_rise = [](const Knot& a, const Knot& b) {
    return b.quality <= a.quality || b.log_rate <= a.log_rate;
  };
  if (std::ranges::any_of(points, failed_inside)) {
    curve.fault = "has a failed decode between good ones";
  } else if (std::ranges::adjacent_find(knots, does_not_rise) != knots.end()) {
    curve.fault = "does not rise with the rate";
  }
  return curve;
}

/// The slopes of Fritsch and Butland's shape-preserving cubic, for a curve that rises.
std::vector<double> pchip_slopes(const std::vector<Knot>& knots) {
  const std::size_t last = knots.size() - 1;
  const auto width = [&](std::size_t k) { return knots[k + 1].quality - knots[k].quality; };
  const auto chord = [&](std::size_t k) {
    return (knots[k + 1].log_rate - knots[k].log_rate) / width(k);
  };
  std::vector<double> slopes(knots.size(), chord(0));
  if (last == 1) return slopes;
  for (std::size_t k = 1; k < last; ++k) {
    const double before = 2 * width(k) + width(k - 1);
    const double after = width(k) + 2 * width(k - 1);
    slopes[k] = (before + after) / (before / chord(k - 1) + after / chord(k));
  }
  const auto end_slope = [&](std::size_t outer, std::size_t inner) {
    const double share = width(outer) / (width(outer) + width(inner));
    return std::max(0.0, chord(outer) + share * (chord(outer) - chord(inner)));
  };
  slopes.front() = end_slope(0, 1);
  slopes.back() = end_slope(last - 1, last - 2);
  return slopes;
}

double mean_log_rate(const std::vector<Knot>& knots, double low, double high) {
  const std::vector<double> slopes = pchip_slopes(knots);
  double area = 0;
  for (std::size_t k = 0; k + 1 < knots.size(); ++k) {
    const double width = knots[k + 1].quality - knots[k].quality;
    const double rise = knots[k + 1].log_rate - knots[k].log_rate;
    // The piece is log_rate + b t + c t^2 + d t^3 for t from 0 to 1.
    const double b = slopes[k] * width;
    const double d = b + slopes[k + 1] * width - 2 * rise;
    const double c = rise - b - d;
    const auto integral_to = [&](double quality) {
      const double t = std::clamp((quality - knots[k].quality) / width, 0.0, 1.0);
      return width * t * (knots[k].log_rate + t * (b / 2 + t * (c / 3 + t * d / 4)));
    };
    area += integral_to(high) - integral_to(low);
  }
  return area / (high - low);
}

}  // namespace

BdRate bd_rate(std::span<const RatePoint> anchor, std::span<const RatePoint> test,
               const MetricInfo& metric) {
  const RateCurve first = rate_curve(anchor, metric);
  const RateCurve second = rate_curve(test, metric);
  BdRate result;
  double low = 0;
  double high = 0;
  if (!first.knots.empty() && !second.knots.empty()) {
    const auto [min_a, max_a] = std::ranges::minmax(first.knots, {}, &Knot::quality);
    const auto [min_b, max_b] = std::ranges::minmax(second.knots, {}, &Knot::quality);
    low = std::max(min_a.quality, min_b.quality);
    high = std::min(max_a.quality, max_b.quality);
    const double either =
        std::max(max_a.quality, max_b.quality) - std::min(min_a.quality, min_b.quality);
    if (high > low) result.overlap = (high - low) / either;
  }
  if (!first.fault.empty()) {
    result.why_undefined = "the anchor's curve " + first.fault;
  } else if (!second.fault.empty()) {
    result.why_undefined = "the curve " + second.fault;
  } else if (result.overlap == 0) {
    result.why_undefined = "the curves do not overlap in quality";
  } else if (result.overlap < kMinBdOverlap) {
    result.why_undefined =
        fmt::format("the curves overlap in only {:.1f}% of their range", 100 * result.overlap);
  } else {
    result.percent = 100 * std::expm1(mean_log_rate(second.knots, low, high) -
                                      mean_log_rate(first.knots, low, high));
  }
  return result;
}

}  // namespace jdna
