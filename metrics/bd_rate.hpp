#pragma once
#include <optional>
#include <span>
#include <string>

#include "metrics/metrics.hpp"

namespace jdna {

struct RatePoint {
  double rate = 0;                ///< In any unit, the same on both curves.
  std::optional<double> quality;  ///< The metric's own value; empty where decoding failed.
};

struct BdRate {
  /// The mean change of rate at equal quality: -50 means half the anchor's rate.
  std::optional<double> percent;
  /// The range of quality that both curves cover, as a share of what either covers.
  double overlap = 0;
  std::string why_undefined;
};

/// Below this, the curves barely overlap and there is no BD-rate.
inline constexpr double kMinBdOverlap = 0.1;

/// The Bjontegaard delta rate of `test` against `anchor`: log rate is interpolated over quality by
/// PCHIP, and averaged where both curves are known.
///
/// Points come in any order, and repeated ones count once. A curve ends before failed decodes at
/// either of its ends, before a perfect score (100 dB, or a similarity of 1), and where its quality
/// has saturated. The result is undefined where a curve has fewer than two points, does not rise,
/// or has a failed decode between good ones.
[[nodiscard]] BdRate bd_rate(std::span<const RatePoint> anchor, std::span<const RatePoint> test,
                             const MetricInfo& metric);

}  // namespace jdna
