#include "core/constraints.hpp"
#include "workflow/keys/stage_keys.hpp"

namespace jdna {

void declare_constraint_keys(Keys& /*keys*/, Constraints& /*options*/) {}

}  // namespace jdna
