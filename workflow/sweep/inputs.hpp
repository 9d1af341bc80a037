#pragma once
#include <string>
#include <vector>

#include "workflow/results/run_folder.hpp"

namespace jdna {

/// The files and built-in inputs that folders and patterns stand for, each once, in a fixed order.
/// Throws DataError, which starts with `where`, for one that is missing or matches nothing.
[[nodiscard]] std::vector<std::string> expand_inputs(const std::vector<std::string>& given,
                                                     const std::string& where);

[[nodiscard]] std::vector<std::string> built_in_inputs();

/// Names each by its file name, with as many folders as it takes to tell them apart, and hashes it.
[[nodiscard]] std::vector<InputFacts> describe_inputs(const std::vector<std::string>& paths);

}  // namespace jdna
