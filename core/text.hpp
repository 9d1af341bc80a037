#pragma once
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace jdna {

/// The pieces between separators, empty ones too: "a,,b" gives three.
[[nodiscard]] std::vector<std::string_view> split(std::string_view text, char separator);

[[nodiscard]] std::string join(std::span<const std::string> pieces, std::string_view separator);

/// `text` without the spaces, tabs and line ends at its two ends.
[[nodiscard]] std::string_view trim(std::string_view text);

/// ASCII letters only, whatever the locale.
[[nodiscard]] std::string to_lower(std::string_view text);
[[nodiscard]] std::string to_upper(std::string_view text);

}  // namespace jdna
