#include "workflow/pipeline/outcome.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/text.hpp"

namespace jdna {
namespace {

std::string figure_cell(std::optional<double> value) {
  return value ? fmt::format("{:.9g}", *value) : "";
}

std::string count_cell(std::optional<std::uint64_t> count) {
  return count ? std::to_string(*count) : "";
}

// One line a row keeps the file easy to use with line-based tools.
std::string note_cell(const std::vector<std::string>& notes) {
  std::string note = join(notes, "; ");
  std::ranges::replace_if(
      note, [](unsigned char letter) { return letter < ' '; }, ' ');
  return note;
}

}  // namespace

std::vector<std::string> outcome_columns() {
  std::vector<std::string> columns{
      "strands",        "nt_per_pixel",      "bits_per_nt", "compression_ratio",
      "bits_per_pixel", "violating_strands", "reads",       "reads_selected",
      "clusters",       "strands_recovered", "status",      "note"};
  columns.insert(columns.end(), metric_names().begin(), metric_names().end());
  return columns;
}

std::vector<std::string> outcome_cells(const Outcome& outcome) {
  static constexpr std::array<const char*, 4> kStatusNames{"", "exact", "degraded", "failed"};
  const PoolFigures& pool = outcome.pool;
  std::vector<std::string> cells{count_cell(pool.strands),
                                 figure_cell(pool.nt_per_pixel),
                                 figure_cell(pool.bits_per_nt),
                                 figure_cell(pool.compression_ratio),
                                 figure_cell(pool.bits_per_pixel),
                                 count_cell(pool.violating_strands),
                                 count_cell(outcome.reads),
                                 count_cell(outcome.reads_selected),
                                 count_cell(outcome.clusters),
                                 count_cell(outcome.strands_recovered),
                                 kStatusNames[static_cast<std::size_t>(outcome.status)],
                                 note_cell(outcome.notes)};
  for (const std::string_view metric : metric_names()) {
    const auto score = std::ranges::find(outcome.scores, metric, &Score::metric);
    cells.push_back(score == outcome.scores.end() ? "" : figure_cell(score->value));
  }
  return cells;
}

}  // namespace jdna
