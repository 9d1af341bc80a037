#include "core/files/order_sheet.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <optional>
#include <unordered_set>

#include "core/error.hpp"
#include "core/files/csv.hpp"
#include "core/text.hpp"

namespace jdna {
namespace {

constexpr std::size_t kLongerThanWordsNt = 16;
constexpr std::size_t kLongestBaseHeadingNt = 5;

/// Where the sequences of a sheet begin.
struct SheetCorner {
  std::size_t row = 0;
  std::size_t column = 0;
};

// Word processors and web pages leave no-break spaces in what is copied from them.
std::string without_spaces(std::string_view cell) {
  std::string kept;
  kept.reserve(cell.size());
  for (std::size_t at = 0; at < cell.size(); ++at) {
    if (cell.substr(at).starts_with("\xc2\xa0")) {
      ++at;
    } else if (cell[at] != ' ' && cell[at] != '\t' && cell[at] != '\n' && cell[at] != '\r') {
      kept += cell[at];
    }
  }
  return kept;
}

// Titles and names may hold any separator, so the one that frees the most bases wins.
std::optional<char> sheet_separator(std::string_view text) {
  std::string head(text.substr(0, kSheetHeadBytes));
  std::erase(head, '"');
  std::optional<char> best;
  std::size_t best_score = 0;
  for (const char separator : {',', ';', '\t'}) {
    std::size_t score = 0;
    for (const std::string_view line : split(head, '\n')) {
      for (const std::string_view cell : split(line, separator)) {
        if (cell.find('\t') == std::string_view::npos && resembles_sequence(cell))
          score += cell.size();
      }
    }
    if (score > best_score) best = separator;
    best_score = std::max(best_score, score);
  }
  return best;
}

std::optional<SheetCorner> corner_by_content(const std::vector<CsvRow>& rows) {
  std::vector<std::size_t> letters;
  for (const CsvRow& row : rows) {
    letters.resize(std::max(letters.size(), row.cells.size()));
    for (std::size_t column = 0; column < row.cells.size(); ++column)
      if (resembles_sequence(row.cells[column])) letters[column] += row.cells[column].size();
  }
  const auto column = static_cast<std::size_t>(std::ranges::max_element(letters) - letters.begin());
  // A faulty first strand must be refused, not passed over as a title.
  const auto holds_bases = [](const std::string& cell) {
    std::string letters_only = cell;
    std::erase_if(letters_only, [](char letter) { return letter < 'A'; });
    return resembles_sequence(cell) ||
           (letters_only.size() >= kLongerThanWordsNt && resembles_sequence(letters_only));
  };
  for (std::size_t row = 0; row < rows.size(); ++row) {
    if (column < rows[row].cells.size() && letters[column] > 0 &&
        holds_bases(rows[row].cells[column]))
      return SheetCorner{.row = row, .column = column};
  }
  return std::nullopt;
}

// The header is the last row above the sequences that has a cell called Sequence.
std::optional<SheetCorner> corner_by_header(const std::vector<CsvRow>& rows, std::size_t end_row) {
  for (std::size_t row = end_row; row-- > 0;) {
    for (std::size_t column = 0; column < rows[row].cells.size(); ++column) {
      if (to_lower(trim(rows[row].cells[column])) == "sequence")
        return SheetCorner{.row = row + 1, .column = column};
    }
  }
  return std::nullopt;
}

// An order for IDT repeats one name on every row, and that is no name of a strand.
void name_sheet_cells(const std::vector<const CsvRow*>& rows, std::size_t sequence_column,
                      std::vector<SheetCell>& cells) {
  for (std::size_t column = 0; !rows.empty() && column < rows[0]->cells.size(); ++column) {
    std::unordered_set<std::string_view> seen = {""};
    const auto is_new = [&](const CsvRow* row) {
      return column < row->cells.size() && seen.insert(trim(row->cells[column])).second;
    };
    if (column == sequence_column || !std::ranges::all_of(rows, is_new)) continue;
    for (std::size_t index = 0; index < rows.size(); ++index) {
      cells[index].name = unguarded(trim(rows[index]->cells[column]));
      std::ranges::replace_if(
          cells[index].name, [](unsigned char letter) { return letter <= ' '; }, '_');
    }
    return;
  }
}

}  // namespace

bool resembles_sequence(std::string_view text) {
  const std::string letters = to_upper(without_spaces(text));
  std::size_t bases = 0;
  for (const char letter : letters) {
    if (letter < 'A' || letter > 'Z') return false;
    if (std::string_view("ACGTUN").find(letter) != std::string_view::npos) ++bases;
  }
  if (letters.size() >= kLongerThanWordsNt &&
      letters.find_first_not_of("ACGTUNRYSWKMBDHV") == std::string::npos)
    return true;
  // Headers such as "Count" and "Data" are mostly bases too.
  const bool capitalised_word =
      letters.size() < kLongerThanWordsNt && text != to_upper(text) && text != to_lower(text);
  return bases > 0 &&
         (capitalised_word ? bases == letters.size() : 4 * bases >= 3 * letters.size());
}

bool starts_like_order_sheet(std::string_view text) { return sheet_separator(text).has_value(); }

std::vector<SheetCell> order_sheet_sequences(std::string_view text, std::string_view name) {
  const std::vector<CsvRow> rows = parse_csv(text, name, sheet_separator(text).value_or(','));
  std::optional<SheetCorner> corner = corner_by_content(rows);
  // In a sheet without rows, a heading such as GC is the cell that looks most like a sequence.
  std::size_t end_row = rows.size();
  if (corner) {
    const bool may_be_heading =
        rows[corner->row].cells[corner->column].size() <= kLongestBaseHeadingNt;
    end_row = corner->row + (may_be_heading ? 1 : 0);
  }
  if (const auto named = corner_by_header(rows, end_row)) corner = named;
  if (!corner) return {};

  std::vector<SheetCell> sequences;
  std::vector<const CsvRow*> filled_rows;
  for (std::size_t index = corner->row; index < rows.size(); ++index) {
    const CsvRow& row = rows[index];
    if (std::ranges::all_of(row.cells, [](const std::string& cell) { return trim(cell).empty(); }))
      continue;
    std::string sequence =
        corner->column < row.cells.size() ? without_spaces(row.cells[corner->column]) : "";
    if (sequence.empty()) {
      throw DataError(
          fmt::format("{}:{}: the row has no sequence in column {}; fill it in or delete the row",
                      name, row.line, corner->column + 1));
    }
    sequences.push_back({.text = std::move(sequence), .line = row.line});
    filled_rows.push_back(&row);
  }
  name_sheet_cells(filled_rows, corner->column, sequences);
  return sequences;
}

}  // namespace jdna
