#pragma once
#include <string>
#include <vector>

namespace jdna {

/// Warns where files that are taken as single reads, or those of a folder among them, are named as
/// a sequencer names the two of a pair.
void warn_of_mates_taken_singly(const std::vector<std::string>& paths);

}  // namespace jdna
