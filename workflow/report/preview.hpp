#pragma once
#include <string>

namespace jdna::report {

/// Where `write_preview` keeps a picture, which is a JPEG.
[[nodiscard]] std::string preview_path(const std::string& run_folder, const std::string& name);

}  // namespace jdna::report
