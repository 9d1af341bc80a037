#pragma once
#include <string>
#include <vector>

#include "workflow/results/run_folder.hpp"
#include "workflow/run/runner.hpp"

namespace jdna {

/// What run.json will say. Its fingerprint covers all that decides the folder's files, so that only
/// the same run goes on in it. Throws DataError for a file that cannot be read.
[[nodiscard]] RunFacts describe_run(const Plan& plan, const RunOptions& options,
                                    const std::vector<std::string>& replayed_files,
                                    const std::string& command_line);

}  // namespace jdna
