#pragma once
#include <string>
#include <vector>

namespace jdna {

/// Rows as aligned columns for a terminal, the first row as their titles. Columns of numbers are
/// set to the right.
[[nodiscard]] std::string text_table(const std::vector<std::vector<std::string>>& rows);

}  // namespace jdna
