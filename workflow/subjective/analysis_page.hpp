#pragma once
#include <string>

#include "workflow/subjective/analysis.hpp"

namespace jdna::subjective {

/// One HTML page that needs nothing beside it.
[[nodiscard]] std::string analysis_page(const Analysis& analysis);

}  // namespace jdna::subjective
