#pragma once
#include <cstdint>
#include <span>
#include <vector>

#include "consensus/cluster/calibration.hpp"

namespace jdna::cluster {

/// The second pass: moves each read that may be in the wrong group to the nearest draft, and joins
/// groups whose drafts have become the same. In doubt are the reads of near twins, and those that
/// `misfits` shows to be further from their draft than errors make likely.
void reassign(ReadSet& reads, const Noise& noise, const Calibration& calibration,
              std::vector<Group>& groups, std::span<const std::uint16_t> misfits);

}  // namespace jdna::cluster
