#pragma once
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/image.hpp"

namespace jdna {

/// smooth, textured and edges.
[[nodiscard]] std::vector<std::string> sample_names();

/// A built-in picture by its name, without "sample:". Each is 384x256 in colour, large enough for
/// every metric, and the same on every machine.
[[nodiscard]] std::optional<Image> sample_picture(std::string_view name);

}  // namespace jdna
