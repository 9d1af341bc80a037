#pragma once
#include <span>

#include "core/strand_estimate.hpp"
#include "core/strand_layout.hpp"

namespace jdna {

/// Turns forward each strand that has `configured` or preset primers at its ends, and cuts them off
/// it, its qualities and its alternatives. About one base in five of them may be wrong. Other
/// strands stay as they are. Primers so short that chance could match them must be exact, and be
/// on more than half of the strands.
void remove_primers(std::span<StrandEstimate> strands, const Primers& configured);

}  // namespace jdna
