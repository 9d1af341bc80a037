#pragma once
#include <vector>

#include "codec/jpegdna/recovery/placement_clues.hpp"

namespace jdna::jpegdna {

/// Places each run after those before it. A beam search weighs how many blocks the skipped
/// nucleotides should hold, how well the run continues the row above it, where its DC restarts with
/// a row, and where the earlier planes are busy.
[[nodiscard]] std::vector<RunPlace> place_runs(const PlacementClues& clues);

}  // namespace jdna::jpegdna
