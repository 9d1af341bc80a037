#pragma once
#include <vector>

#include "consensus/cluster/group.hpp"

namespace jdna::cluster {

/// The first pass: groups all whole reads, generously. Strands that are as alike as two copies of
/// one end up together.
[[nodiscard]] std::vector<Group> gather(ReadSet& reads, const Noise& noise);

}  // namespace jdna::cluster
