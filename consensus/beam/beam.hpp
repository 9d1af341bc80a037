#pragma once
#include <string_view>
#include <vector>

#include "consensus/beam/beam_options.hpp"
#include "consensus/consensus.hpp"

namespace jdna {

/// A read as it belongs to a cluster, in the orientation of the cluster's other reads.
struct ReadView {
  std::string_view bases;
  std::string_view qualities;  ///< May be empty.
};

/// The likeliest strand of each cluster, under an error model that is learnt from the clusters or
/// loaded. An empty cluster gives an estimate without bases. The order of a cluster's reads does
/// not matter. Unless `target.reads_are_forward`, a prior is tried on both orientations.
[[nodiscard]] std::vector<StrandEstimate> beam_consensus(
    const std::vector<std::vector<ReadView>>& clusters, const ConsensusTarget& target,
    const BeamOptions& options);

}  // namespace jdna
