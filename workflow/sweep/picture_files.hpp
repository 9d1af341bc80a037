#pragma once
#include <optional>
#include <string>

#include "core/images/image_file.hpp"

namespace jdna {

/// The format that a name's suffix stands for, in any letter case.
[[nodiscard]] std::optional<ImageFormat> format_of_suffix(const std::string& path);

/// By its first bytes, or by its suffix, so that a damaged picture is not passed over.
[[nodiscard]] bool looks_like_picture(const std::string& path);

}  // namespace jdna
