#include "core/files/csv.hpp"

#include <fmt/core.h>

#include <charconv>

#include "core/error.hpp"

namespace jdna {
namespace {

bool is_csv_number(std::string_view cell) {
  double value = 0;
  const auto [end, error] = std::from_chars(cell.data(), cell.data() + cell.size(), value);
  return error == std::errc{} && end == cell.data() + cell.size() && cell.back() <= '9';
}

// Apostrophes in front count too, so that the guard can be undone.
bool needs_formula_guard(std::string_view cell) {
  const std::size_t first = cell.find_first_not_of("' ");
  return first != std::string_view::npos &&
         std::string_view("=+-@\t\r").find(cell[first]) != std::string_view::npos &&
         !is_csv_number(cell);
}

}  // namespace

std::string csv_line(std::span<const std::string> cells) {
  std::string line;
  for (const std::string& cell : cells) {
    if (&cell != cells.data()) line += ',';
    const bool quoted = cell.find_first_of(",;\t\"\r\n") != std::string::npos;
    if (quoted) line += '"';
    if (needs_formula_guard(cell)) line += '\'';
    for (const char letter : cell) line.append(letter == '"' ? 2 : 1, letter);
    if (quoted) line += '"';
  }
  return line + '\n';
}

std::string_view unguarded(std::string_view cell) {
  return cell.starts_with('\'') && needs_formula_guard(cell.substr(1)) ? cell.substr(1) : cell;
}

std::vector<CsvRow> parse_csv(std::string_view text, std::string_view name, char separator) {
  std::vector<CsvRow> rows;
  std::size_t line = 1;
  CsvRow row{.cells = {""}, .line = line};
  bool quoted = false;
  const auto end_row = [&] {
    if (row.cells.size() > 1 || !row.cells[0].empty()) rows.push_back(std::move(row));
    row = {.cells = {""}, .line = line};
  };
  for (std::size_t at = 0; at < text.size(); ++at) {
    const char letter = text[at];
    const char next = at + 1 < text.size() ? text[at + 1] : '\0';
    const bool ends_line = letter == '\n' || (letter == '\r' && next != '\n');
    if (ends_line) ++line;
    if (quoted) {
      if (letter != '"' || next == '"') row.cells.back() += letter;
      if (letter == '"' && next == '"') ++at;
      quoted = letter != '"' || next == '"';
    } else if (letter == '"' && row.cells.back().empty()) {
      quoted = true;
    } else if (letter == separator) {
      row.cells.emplace_back();
    } else if (ends_line) {
      end_row();
    } else if (letter != '\r') {
      row.cells.back() += letter;
    }
  }
  if (quoted) {
    throw DataError(fmt::format("{}:{}: a quotation mark is never closed; is the file cut off?",
                                name, row.line));
  }
  end_row();
  return rows;
}

}  // namespace jdna
