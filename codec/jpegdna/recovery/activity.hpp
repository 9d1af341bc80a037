#pragma once
#include <span>
#include <vector>

#include "codec/jpegdna/recovery/block_scan.hpp"

// How busy blocks are, on a scale with mean 0 and variance 1. The planes of a picture are busy in
// the same places, so one that is decoded shows where the blocks of the next belong.

namespace jdna::jpegdna {

[[nodiscard]] std::vector<float> activity_of(std::span<const ScannedBlock> blocks);

/// For each block of a plane of this shape, the activity of the `earlier` planes at its place.
/// Empty if there are none.
[[nodiscard]] std::vector<float> expected_activity(std::span<const CoefficientPlane> earlier,
                                                   const PlaneShape& shape);

/// The evidence, in bits, that blocks of this activity start at the raster index `start`.
[[nodiscard]] float activity_bits(std::span<const float> activity, std::span<const float> expected,
                                  std::ptrdiff_t start);

}  // namespace jdna::jpegdna
