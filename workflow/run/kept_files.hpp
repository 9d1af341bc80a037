#pragma once
#include <string>

#include "workflow/pipeline/passage.hpp"

namespace jdna {

/// Writes a point's configuration and the file of each stage that ran into `folder`.
void keep_point(const std::string& folder, const std::string& config, const Pool* pool,
                const Passage& passage);

}  // namespace jdna
