#pragma once
#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace jdna {

inline constexpr std::size_t kSheetHeadBytes = 1 << 16;

struct SheetCell {
  std::string text;
  std::string name;  ///< From the first column that tells all rows apart, if any; without spaces.
  std::size_t line = 0;
};

/// Whether `text` is letters alone and mostly bases, so that it is a sequence, if perhaps a faulty
/// one, and not a title or a name. Spaces do not count.
[[nodiscard]] bool resembles_sequence(std::string_view text);

/// Whether a cell in the first `kSheetHeadBytes` resembles a sequence.
[[nodiscard]] bool starts_like_order_sheet(std::string_view text);

/// The sequence column of a table with commas, semicolons or tabs, without spaces and otherwise as
/// written. Titles, the header and empty rows are left out. Empty if there is no such column.
/// A row that lacks its sequence throws DataError, which calls the file `name`.
[[nodiscard]] std::vector<SheetCell> order_sheet_sequences(std::string_view text,
                                                           std::string_view name);

}  // namespace jdna
