#include "selector/selector_options.hpp"
#include "workflow/keys/stage_keys.hpp"

namespace jdna {

void declare_selector_keys(Keys& /*keys*/, SelectorOptions& /*options*/) {}

}  // namespace jdna
