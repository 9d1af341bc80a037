#pragma once
#include <string>

#include "workflow/config/assignment.hpp"

namespace jdna {

/// The version of configuration and channel files, their key `format`.
inline constexpr int kConfigFormat = 1;

/// The assignments as nested YAML, each line after `indent` spaces.
[[nodiscard]] std::string nested_yaml(const Layer& layer, std::size_t indent = 0);

}  // namespace jdna
