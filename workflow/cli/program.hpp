#pragma once
#include <string>
#include <vector>

namespace jdna {

/// Runs the command that the words name, logs any error, and returns the exit status.
[[nodiscard]] int run_program(const std::vector<std::string>& words);

}  // namespace jdna
