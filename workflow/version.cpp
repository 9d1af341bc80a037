#include "workflow/version.hpp"

namespace jdna {

std::string program_version() { return JDNA_VERSION; }

}  // namespace jdna
