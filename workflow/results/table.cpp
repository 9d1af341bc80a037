#include "workflow/results/table.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/bytes.hpp"
#include "core/error.hpp"
#include "core/files/byte_source.hpp"
#include "core/files/csv.hpp"
#include "core/files/input_file.hpp"

namespace jdna {
namespace {

constexpr std::size_t kRecentTexts = 1 << 14;
constexpr std::size_t kTablePieceBytes = 1 << 16;

/// Parses a CSV file a piece at a time, since its rows as strings are many times its size.
class CsvPieces {
 public:
  explicit CsvPieces(const std::string& path) : path_(path), source_(open_text(path)) {}

  [[nodiscard]] bool ended() const { return ended_; }

  std::vector<CsvRow> next() {
    const std::size_t end = read_more();
    if (ended_) {
      // Empty lines make no rows, and give an unclosed quotation mark its true line.
      return parse_csv(std::string(lines_before_, '\n') + pending_, path_);
    }
    const std::string_view piece = std::string_view(pending_).substr(0, end);
    std::vector<CsvRow> rows = parse_csv(piece, path_);
    for (CsvRow& row : rows) row.line += lines_before_;
    lines_before_ += static_cast<std::size_t>(std::ranges::count(piece, '\n'));
    pending_.erase(0, end);
    return rows;
  }

 private:
  /// Gives the bytes at the start of `pending_` that are whole rows.
  std::size_t read_more() {
    const std::size_t start = pending_.size();
    pending_.resize(start + kTablePieceBytes);
    const std::size_t size = source_->read(&pending_[start], kTablePieceBytes);
    pending_.resize(start + size);
    ended_ = size < kTablePieceBytes;
    bytes_read_ += size;
    if (bytes_read_ > kMaxWholeFileBytes) {
      throw DataError(fmt::format("{}: larger than the limit of {} MiB; is it the right file?",
                                  path_, kMaxWholeFileBytes >> 20));
    }
    std::size_t end = 0;
    for (std::size_t at = start; at < pending_.size(); ++at) {
      if (pending_[at] == '"') quoted_ = !quoted_;
      if (pending_[at] == '\n' && !quoted_) end = at + 1;
    }
    return end;
  }

  std::string path_;
  std::unique_ptr<ByteSource> source_;
  std::string pending_;
  std::size_t bytes_read_ = 0;
  std::size_t lines_before_ = 0;
  bool quoted_ = false;
  bool ended_ = false;
};

}  // namespace

Table::Table(std::vector<std::string> columns)
    : columns_(std::move(columns)), recent_(kRecentTexts) {}

void Table::add_row(std::span<const std::string> cells) {
  for (const std::string& cell : cells) {
    std::uint32_t& id = recent_[hash_text(cell) % kRecentTexts];
    if (text(id) != cell) {
      id = static_cast<std::uint32_t>(bounds_.size() - 1);
      texts_ += cell;
      bounds_.push_back(static_cast<std::uint32_t>(texts_.size()));
    }
    ids_.push_back(id);
  }
  ++rows_;
}

std::optional<std::size_t> Table::find(std::string_view column) const {
  const auto found = std::ranges::find(columns_, column);
  if (found == columns_.end()) return std::nullopt;
  return static_cast<std::size_t>(found - columns_.begin());
}

std::string_view Table::cell(std::size_t row, std::size_t column) const {
  return text(ids_[row * columns_.size() + column]);
}

std::string_view Table::cell(std::size_t row, std::string_view column) const {
  const std::optional<std::size_t> index = find(column);
  return index ? cell(row, *index) : "";
}

std::vector<std::string> Table::cells(std::size_t row) const {
  std::vector<std::string> cells;
  for (std::size_t column = 0; column < columns_.size(); ++column)
    cells.emplace_back(cell(row, column));
  return cells;
}

std::string_view Table::text(std::uint32_t id) const {
  return {texts_.data() + bounds_[id], bounds_[id + 1] - bounds_[id]};
}

Table read_table(const std::string& path) {
  Table table;
  for (CsvPieces pieces(path); !pieces.ended();) {
    for (CsvRow& row : pieces.next()) {
      for (std::string& cell : row.cells) cell.erase(0, cell.size() - unguarded(cell).size());
      if (table.columns().empty()) {
        table = Table(std::move(row.cells));
      } else if (row.cells.size() == table.columns().size()) {
        table.add_row(row.cells);
      } else {
        throw DataError(
            fmt::format("{}:{}: {} cells under {} columns; is the file cut off or edited?", path,
                        row.line, row.cells.size(), table.columns().size()));
      }
    }
  }
  return table;
}

}  // namespace jdna
