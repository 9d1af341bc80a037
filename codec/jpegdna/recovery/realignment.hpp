#pragma once
#include <span>

#include "codec/jpegdna/recovery/placement_clues.hpp"

namespace jdna::jpegdna {

/// One misplaced run drags all later ones along, since each fits the row above it. This moves such
/// stretches back, by the clues that do not move with them: the starts of rows, the earlier planes
/// and the two ends of the plane. It is a Viterbi search over the shift of each run.
void realign_runs(const PlacementClues& clues, std::span<RunPlace> places);

}  // namespace jdna::jpegdna
