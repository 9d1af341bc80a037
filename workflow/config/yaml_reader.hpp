#pragma once
#include <string>
#include <string_view>

#include "workflow/config/value.hpp"

namespace jdna {

inline constexpr std::size_t kMaxYamlBytes = 1 << 20;
inline constexpr std::size_t kMaxYamlDepth = 32;
inline constexpr std::size_t kMaxYamlValues = 200'000;  ///< With every alias written out.

/// The one document of a text, with aliases and merge keys resolved. Throws ConfigError, which
/// calls the text `name`. Relative paths in it will start at `folder`.
[[nodiscard]] Value parse_yaml(std::string_view text, std::string_view name,
                               const std::string& folder = "");

[[nodiscard]] Value read_yaml(const std::string& path);

}  // namespace jdna
