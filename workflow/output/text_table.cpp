#include "workflow/output/text_table.hpp"

#include <algorithm>

namespace jdna {
namespace {

std::size_t shown_width(const std::string& cell) {
  const auto starts_letter = [](char byte) { return (byte & 0xC0) != 0x80; };
  return static_cast<std::size_t>(std::ranges::count_if(cell, starts_letter));
}

}  // namespace

std::string text_table(const std::vector<std::vector<std::string>>& rows) {
  struct Column {
    std::size_t width = 0;
    bool numeric = true;
  };
  std::vector<Column> columns;
  for (const auto& row : rows) {
    columns.resize(std::max(columns.size(), row.size()));
    for (std::size_t at = 0; at < row.size(); ++at) {
      columns[at].width = std::max(columns[at].width, shown_width(row[at]));
      if (&row != rows.data() &&
          row[at].find_first_not_of("0123456789.,-+e%/") != std::string::npos) {
        columns[at].numeric = false;
      }
    }
  }
  std::string text;
  for (const auto& row : rows) {
    std::string line;
    for (std::size_t at = 0; at < row.size(); ++at) {
      const std::string padding(columns[at].width - shown_width(row[at]), ' ');
      line += (columns[at].numeric ? padding + row[at] : row[at] + padding) + "  ";
    }
    text += line.substr(0, line.find_last_not_of(' ') + 1) + '\n';
  }
  return text;
}

}  // namespace jdna
