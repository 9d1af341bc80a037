#pragma once
#include <cstdint>
#include <deque>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace jdna {

/// Rows of text under named columns. A cell takes four bytes, and cells of one text mostly share
/// it, since a sweep's tables are long and repeat themselves. Holds up to 4 GB of text.
class Table {
 public:
  explicit Table(std::vector<std::string> columns = {});

  /// Takes one cell for each column. Cells that were given out before are no longer valid.
  void add_row(std::span<const std::string> cells);

  [[nodiscard]] const std::vector<std::string>& columns() const { return columns_; }
  [[nodiscard]] std::size_t rows() const { return rows_; }

  /// The first column of this name.
  [[nodiscard]] std::optional<std::size_t> find(std::string_view column) const;

  [[nodiscard]] std::string_view cell(std::size_t row, std::size_t column) const;
  /// Empty where there is no such column.
  [[nodiscard]] std::string_view cell(std::size_t row, std::string_view column) const;
  [[nodiscard]] std::vector<std::string> cells(std::size_t row) const;

 private:
  [[nodiscard]] std::string_view text(std::uint32_t id) const;

  std::vector<std::string> columns_;
  std::size_t rows_ = 0;
  std::deque<std::uint32_t> ids_;  ///< Of each cell's text, row by row.
  std::string texts_;
  std::vector<std::uint32_t> bounds_{0, 0};  ///< Text N lies between N and N + 1; 0 is empty.
  std::vector<std::uint32_t> recent_;        ///< By hash, the latest id. A miss only costs a copy.
};

/// A CSV file with a header, its cells as they were before any guard. Throws DataError, also for a
/// row with too many or too few cells.
[[nodiscard]] Table read_table(const std::string& path);

}  // namespace jdna
