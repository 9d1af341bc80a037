#pragma once
#include <cstddef>
#include <span>
#include <vector>

#include "consensus/beam/beam.hpp"
#include "core/strand_estimate.hpp"

namespace jdna::beam {

/// Where few copies were stored, a cluster's reads stem from one or two molecules and share their
/// errors, so agreement proves less than it seems to. Families of equal reads that differ from
/// their strand tell how many reads a molecule has and how many molecules are flawed. This lowers
/// each confidence by the risk that follows, and lists a cluster's largest such family as a
/// runner-up.
void allow_for_kinship(std::span<const std::vector<ReadView>> clusters,
                       std::span<StrandEstimate> estimates, std::size_t alternatives);

}  // namespace jdna::beam
