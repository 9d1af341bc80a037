#include "consensus/beam/beam_options.hpp"
#include "workflow/keys/stage_keys.hpp"

namespace jdna {

void declare_beam_keys(Keys& /*keys*/, BeamOptions& /*options*/) {}

}  // namespace jdna
