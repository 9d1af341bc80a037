#pragma once
#include <optional>

#include "channel/profile/read_profile.hpp"

namespace jdna::channel {

/// The counts of a channel, and what they mean for the reads of one design.
struct CoverageFit {
  std::optional<double> copies;
  double sigma = 0;
  double dropout = 0;
  bool even = false;
  // The chances that two, and three, reads of a design descend from one molecule.
  double two_share_molecule = 0;
  double three_share_molecule = 0;
  /// False where so few copies would lose more designs, or spread the reads more, than was seen.
  bool possible = true;
};

/// The abundance and dropout that give the profile's lost designs and its spread of reads, where
/// this many copies were stored.
[[nodiscard]] CoverageFit fit_coverage(const ReadProfile& profile, std::optional<double> copies);

/// The middle of [low, high] after narrowing it `steps` times to where `is_too_low` turns false.
template <class Test>
[[nodiscard]] double bisect(double low, double high, int steps, Test is_too_low) {
  for (int step = 0; step < steps; ++step) {
    const double middle = (low + high) / 2;
    (is_too_low(middle) ? low : high) = middle;
  }
  return (low + high) / 2;
}

}  // namespace jdna::channel
