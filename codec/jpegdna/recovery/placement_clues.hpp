#pragma once
#include <cstddef>
#include <optional>
#include <vector>

#include "codec/jpegdna/recovery/activity.hpp"
#include "codec/jpegdna/recovery/neighbour_model.hpp"

namespace jdna::jpegdna {

/// What is known of the plane that some runs of blocks come from.
struct PlaneBounds {
  PlaneShape shape;
  bool starts_exactly = true;  ///< The scan began at the plane's first nucleotide.
  /// From the end of the last block to the end of the plane, where that is known.
  std::optional<std::size_t> tail_nt;
  std::vector<float> expected_activity;  ///< Empty for the first plane.
};

/// The stream has no block numbers. This is all that tells where the runs of a scan belong.
struct PlacementClues {
  PlacementClues(const BlockScan& blocks, const PlaneBounds& plane, const QuantiserSteps& steps)
      : scan(blocks),
        bounds(plane),
        neighbours(blocks.blocks, steps),
        activity(activity_of(blocks.blocks)),
        columns(static_cast<std::ptrdiff_t>(plane.shape.columns())),
        plane_blocks(static_cast<std::ptrdiff_t>(plane.shape.blocks())) {}

  /// For any raster index, also one before the plane.
  [[nodiscard]] std::size_t column_of(std::ptrdiff_t index) const {
    return static_cast<std::size_t>((index % columns + columns) % columns);
  }

  /// What the earlier planes say to a run's start, going by so many of its blocks at most.
  [[nodiscard]] float earlier_planes_bits(const BlockRun& run, std::ptrdiff_t start,
                                          std::size_t most_blocks) const {
    return activity_bits(std::span(activity).subspan(run.first, std::min(run.count, most_blocks)),
                         bounds.expected_activity, start);
  }

  const BlockScan& scan;
  const PlaneBounds& bounds;
  NeighbourModel neighbours;
  std::vector<float> activity;
  std::ptrdiff_t columns;
  std::ptrdiff_t plane_blocks;
};

/// What it costs to part two runs that are likely to be joined.
inline constexpr float kPartingBits = 10;

struct RunPlace {
  std::ptrdiff_t start = 0;  ///< The raster index of its first block; it may be outside the plane.
  float margin_bits = 0;     ///< By how much it beat any other distance from the run before.
};

}  // namespace jdna::jpegdna
