#pragma once
#include <string>

namespace jdna {

[[nodiscard]] std::string program_version();

}  // namespace jdna
