#pragma once
#include <cstddef>
#include <optional>
#include <span>
#include <vector>

// The statistics of Recommendation ITU-R BT.500-13, Annex 2.
namespace jdna {

/// The fewest observers that the recommendation asks for.
inline constexpr std::size_t kRecommendedObservers = 15;

struct MeanOpinion {
  double mean = 0;
  std::optional<double> deviation;  ///< With N - 1; none for a single score.
  std::optional<double> interval;   ///< Half the width of the 95% interval: 1.96 S / sqrt(N).
};

/// Sections 2.1 and 2.2. Nothing for no scores.
[[nodiscard]] std::optional<MeanOpinion> mean_opinion(std::span<const double> scores);

struct ObserverScreening {
  int far_above = 0;  ///< The recommendation's P.
  int far_below = 0;  ///< Its Q.
  bool rejected = false;
};

/// Section 2.3.1, applied once to scores[observer][presentation], with no score missing. A score is
/// far out at 2 deviations from the mean, or at sqrt(20) where the kurtosis is outside 2 to 4. An
/// observer is rejected for over 5% of such scores, unless they lean to one side. A presentation
/// on which all agree counts against nobody.
[[nodiscard]] std::vector<ObserverScreening> screen_observers(
    const std::vector<std::vector<double>>& scores);

}  // namespace jdna
