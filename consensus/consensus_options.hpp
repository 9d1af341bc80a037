#pragma once
#include "consensus/beam/beam_options.hpp"

namespace jdna {

struct ConsensusOptions {
  BeamOptions beam;
};

}  // namespace jdna
