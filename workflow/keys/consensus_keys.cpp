#include "consensus/consensus_options.hpp"
#include "workflow/keys/stage_keys.hpp"

namespace jdna {

void declare_consensus_keys(Keys& /*keys*/, ConsensusOptions& /*options*/) {}

}  // namespace jdna
