#include "codec/helix/helix_options.hpp"
#include "workflow/keys/stage_keys.hpp"

namespace jdna {

void declare_helix_keys(Keys& /*keys*/, HelixOptions& /*options*/) {}

}  // namespace jdna
