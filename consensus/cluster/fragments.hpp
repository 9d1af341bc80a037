#pragma once
#include <vector>

#include "consensus/cluster/group.hpp"

namespace jdna::cluster {

/// Adds the cut-off and over-long reads to the groups whose drafts they fit. Those that fit none
/// form groups of their own, if they cover at least half of a strand.
void place_fragments(ReadSet& reads, const Noise& noise, std::vector<Group>& groups);

}  // namespace jdna::cluster
