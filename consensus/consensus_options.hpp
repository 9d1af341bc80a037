#pragma once
#include <optional>

#include "consensus/beam/beam_options.hpp"

namespace jdna {

enum class ConsensusMethod { kBeam, kVote };

struct ConsensusOptions {
  ConsensusMethod method = ConsensusMethod::kBeam;
  std::optional<int> max_reads;  ///< Of each cluster. Unset: all count, and 128 are looked at.
  int min_reads = 1;             ///< Found clusters with fewer give no strand.
  BeamOptions beam;
};

}  // namespace jdna
