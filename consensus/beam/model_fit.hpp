#pragma once
#include <span>

#include "consensus/beam/error_model.hpp"
#include "consensus/beam/observation.hpp"

namespace jdna::beam {

/// What can be told before anything is aligned: insertions and deletions from the spread of the
/// reads' lengths, and substitutions from those and from the qualities, taken at their word.
[[nodiscard]] ErrorModel guess_model(PlacedReads reads, int length_nt);

[[nodiscard]] Tallies sum_tallies(std::span<const Observation> observations);

/// A model for `Models::search`. Where the observations are thin it stays near `guess`.
[[nodiscard]] ErrorModel fit_search_model(std::span<const Observation> observations,
                                          const ErrorModel& guess);

/// A model for `Models::detailed`, with the classes under which the observations were made.
[[nodiscard]] ErrorModel fit_detailed_model(std::span<const Observation> observations,
                                            const ErrorModel& guess);

enum class ReadClasses { kOne, kDirections, kRates };

/// Gives a model of one class a second one, if the reads differ from each other by more than
/// chance: in the bases that they confuse, as the two directions of sequencing do, or in their
/// error rates.
ReadClasses split_classes(ErrorModel& model, const Tallies& tallies);

}  // namespace jdna::beam
