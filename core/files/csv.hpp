#pragma once
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace jdna {

/// One line of RFC 4180 CSV, with its line feed. Text that a spreadsheet would take for a formula
/// (it starts with = + - @, a tab or a return, and is no number) gets an apostrophe in front.
[[nodiscard]] std::string csv_line(std::span<const std::string> cells);

/// A cell as it was before `csv_line` guarded it.
[[nodiscard]] std::string_view unguarded(std::string_view cell);

struct CsvRow {
  std::vector<std::string> cells;
  std::size_t line = 0;  ///< Where it starts, from 1.
};

/// The rows of a text, without empty lines. Throws DataError, which calls the file `name`.
[[nodiscard]] std::vector<CsvRow> parse_csv(std::string_view text, std::string_view name,
                                            char separator = ',');

}  // namespace jdna
