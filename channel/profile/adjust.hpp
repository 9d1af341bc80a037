#pragma once
#include <span>
#include <vector>

#include "channel/profile/read_profile.hpp"

// The steps of fitting by simulation: each moves a setting by how far the simulated count falls
// short of the real one.
namespace jdna::channel {

/// More reads of each design would tell a fit less than more designs do.
inline constexpr double kHighestSimulatedDepth = 30;

/// A count of the real reads and the same of the simulated ones.
struct Compared {
  std::span<const double> real;
  std::span<const double> simulated;
  double repeats = 1;  ///< How often each independent event was counted.
};

/// Multiplies each weight by the ratio of its bin's two shares. Rare bins move little.
void adjust_weights(std::vector<double>& weights, Compared counts);

/// Multiplies a rate by the ratio of the two, within bounds that keep the fit steady. It moves less
/// where the simulated figure rests on few independent `events`.
void adjust_rate(double& rate, double real, double simulated, double events);

/// As `adjust_weights` for a rate along the strand. It moves each of the outermost positions alone,
/// and the others in as many stretches as the counts can tell apart.
void adjust_profile(std::vector<double>& weights, Compared counts);

/// The same counts in `bins` equal steps.
[[nodiscard]] Histogram rebinned(std::span<const double> counts, std::size_t bins);

/// Each count plus the one as far from the other end.
[[nodiscard]] Histogram mirrored(Histogram counts);

/// The variance of the gamma factor that gives a Poisson law as many reads with few events.
[[nodiscard]] double crowding_variance(const Histogram& events_per_read);

/// To three significant digits.
[[nodiscard]] double rounded(double value);

/// Rounded, and scaled to add up to `total`.
void tidy_weights(std::vector<double>& weights, double total);

}  // namespace jdna::channel
