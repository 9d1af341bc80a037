#pragma once
#include <string>
#include <string_view>

#include "consensus/beam/error_model.hpp"

namespace jdna::beam {

/// The JSON text of a model file. Reading it back gives every number exactly.
[[nodiscard]] std::string format_models(const Models& models);

/// Throws a DataError that starts with `name` and tells which field is wrong.
[[nodiscard]] Models parse_models(std::string_view text, std::string_view name);

[[nodiscard]] Models load_models(const std::string& path);

}  // namespace jdna::beam
