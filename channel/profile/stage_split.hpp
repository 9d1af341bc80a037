#pragma once
#include "channel/profile/coverage_fit.hpp"
#include "channel/profile/read_profile.hpp"

namespace jdna::channel {

/// The errors that two and three reads of a design have in common because they descend from one
/// molecule: those of `Coincidences` that hot spots and chance do not explain.
struct InheritedErrors {
  PerKind<double> in_two{};
  double in_three = 0;
};

struct StageSplit {
  /// The share of each kind that was in the stored molecule; the sequencer made the rest.
  PerKind<double> stored_share{};
  CoverageFit coverage;
};

/// The style of quality scores that the reads have.
[[nodiscard]] QualityStyle quality_style_of(const ReadProfile& profile);

/// Errors are put before sequencing as far as reads inherit them, or quality scores miss them.
[[nodiscard]] StageSplit split_stages(const ReadProfile& profile, const InheritedErrors& inherited);

}  // namespace jdna::channel
