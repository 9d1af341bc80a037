#pragma once
#include <cstddef>
#include <optional>
#include <vector>

#include "codec/jpegdna/recovery/block_scan.hpp"

namespace jdna::jpegdna {

/// What is known of the plane that some runs of blocks come from.
struct PlaneBounds {
  PlaneShape shape;
  bool starts_exactly = true;  ///< The scan began at the plane's first nucleotide.
  /// From the end of the last block to the end of the plane, where that is known.
  std::optional<std::size_t> tail_nt;
};

/// For each run, the raster index of its first block; it may lie outside the plane. The stream has
/// no block numbers, so a beam search weighs three clues: how many blocks the skipped nucleotides
/// should hold, how well a run continues the row above it, and where its DC restarts with a row.
[[nodiscard]] std::vector<std::ptrdiff_t> place_runs(const BlockScan& scan,
                                                     const PlaneBounds& bounds,
                                                     const QuantiserSteps& steps);

}  // namespace jdna::jpegdna
