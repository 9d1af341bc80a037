#pragma once
#include <string>
#include <vector>

namespace jdna {

/// Merges the shards of one run, given in any order, into the folder that the whole run would have
/// written, but for its report. Returns that folder, which is `out` unless that is empty.
/// Throws DataError, which names the shards that are missing, repeated or of another run.
std::string merge_shards(const std::vector<std::string>& folders, const std::string& out);

}  // namespace jdna
