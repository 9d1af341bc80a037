#pragma once
#include <vector>

#include "consensus/cluster/group.hpp"

namespace jdna::cluster {

/// Adds the cut-off and over-long reads to the groups whose drafts they fit. Those that fit none
/// are assembled, with any groups that span only a part of a strand, and are kept if they then
/// cover most of one.
void place_fragments(ReadSet& reads, const Noise& noise, std::vector<Group>& groups);

}  // namespace jdna::cluster
