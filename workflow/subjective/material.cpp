#include "workflow/subjective/material.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <map>

#include "codec/source.hpp"
#include "core/error.hpp"
#include "core/files/csv.hpp"
#include "core/files/input_file.hpp"
#include "core/text.hpp"
#include "metrics/metrics.hpp"
#include "workflow/config/value.hpp"
#include "workflow/results/run_folder.hpp"
#include "workflow/sweep/inputs.hpp"

namespace jdna::subjective {
namespace {

using Cells = std::vector<std::string>;

bool varies_in(const Table& table, std::string_view column) {
  for (std::size_t row = 1; row < table.rows(); ++row)
    if (table.cell(row, column) != table.cell(0, column)) return true;
  return false;
}

void keep_matching_rows(Table& table, const std::vector<std::string>& filters,
                        const std::string& path) {
  std::map<std::string, Cells> wanted;
  for (const std::string& filter : filters) {
    const std::size_t equals = filter.find('=');
    if (equals == std::string::npos || !table.find(filter.substr(0, equals))) {
      throw ConfigError(fmt::format("--where is '{}'; write COLUMN=VALUE with one of {}", filter,
                                    join(table.columns(), ", ")));
    }
    wanted[filter.substr(0, equals)].push_back(filter.substr(equals + 1));
  }
  for (const auto& [column, values] : wanted) {
    Table matching(table.columns());
    for (std::size_t row = 0; row < table.rows(); ++row) {
      const std::string_view cell = table.cell(row, column);
      const auto matches = [cell](const std::string& value) {
        return value == cell || (parse_number(cell) && parse_number(cell) == parse_number(value));
      };
      if (std::ranges::any_of(values, matches)) matching.add_row(table.cells(row));
    }
    if (matching.rows() == 0) {
      throw ConfigError(fmt::format("{}: no row is left with {} = {}; change --where", path, column,
                                    join(values, " or ")));
    }
    table = std::move(matching);
  }
}

/// The columns, beside the codec, that tell a run's conditions apart.
Cells condition_columns(const RunFolder& run) {
  Cells columns;
  if (varies_in(run.results, "experiment")) columns.emplace_back("experiment");
  for (const ExperimentFacts& experiment : run.facts.experiments) {
    for (const std::string& key : experiment.swept_keys) {
      if (key != "codec.name" && key != "inputs" && varies_in(run.results, key) &&
          std::ranges::find(columns, key) == columns.end())
        columns.push_back(key);
    }
  }
  return columns;
}

/// The last part of a key, unless another key ends alike.
std::string short_column_name(const std::string& column, const Cells& columns) {
  const auto last_part = [](const std::string& key) { return key.substr(key.rfind('.') + 1); };
  return std::ranges::count(columns, last_part(column), last_part) > 1 ? column : last_part(column);
}

Item item_of_row(const Table& results, std::size_t row, const Cells& columns) {
  const auto cell = [&](std::string_view column) { return std::string(results.cell(row, column)); };
  Item item{.picture = cell("input"),
            .condition = cell("codec"),
            .series = cell("codec"),
            .trial = cell("trial"),
            .point = cell("point"),
            .rate = parse_number(cell("nt_per_pixel"))};
  for (const std::string& column : columns) {
    if (cell(column).empty()) continue;
    const std::string label =
        fmt::format(" {}={}", short_column_name(column, columns), cell(column));
    item.condition += label;
    if (column != "codec.rate_nt_per_pixel" && column != "codec.quality") item.series += label;
  }
  for (const std::string_view metric : metric_names())
    if (const auto value = parse_number(cell(metric))) item.metrics.emplace(metric, *value);
  return item;
}

std::string unchanged_original(const RunFolder& run, const std::string& name) {
  const auto input = std::ranges::find(run.facts.inputs, name, &InputFacts::name);
  if (input == run.facts.inputs.end())
    throw DataError(fmt::format("{}: run.json lacks the input {}; run it again", run.path, name));
  if (describe_inputs({input->path}).front().hash != input->hash) {
    throw DataError(
        fmt::format("{}: it has changed since the run; put the original back", input->path));
  }
  return input->path;
}

Material material_of_run(const std::string& path, const std::vector<std::string>& filters) {
  RunFolder run = read_run_folder(path);
  const std::filesystem::path points = std::filesystem::absolute(path) / "points";
  if (!std::filesystem::is_directory(points))
    throw DataError(fmt::format("{}: the run kept no pictures; run it again with --keep", path));
  keep_matching_rows(run.results, filters, path);
  const Cells columns = condition_columns(run);
  Material material{.source = path, .rate_name = "nt_per_pixel", .has_metrics = true};
  std::map<std::string, std::string> originals;
  for (std::size_t row = 0; row < run.results.rows(); ++row) {
    const std::string_view status = run.results.cell(row, "status");
    // Such a row stopped before decoding, or stored a file that is no picture.
    if (status.empty() || (status != "failed" && run.results.cell(row, "nt_per_pixel").empty()))
      continue;
    Item item = item_of_row(run.results, row, columns);
    if (status != "failed") {
      if (!originals.contains(item.picture))
        originals[item.picture] = unchanged_original(run, item.picture);
      item.reference = originals[item.picture];
      item.decoded = (points / item.point / "decoded.png").lexically_normal();
    }
    material.items.push_back(std::move(item));
  }
  return material;
}

/// The columns that a list's first row names, and `line`.
Cells list_columns(const Cells& header) {
  Cells columns;
  for (const std::string& cell : header) {
    const std::string name = to_lower(cell);
    columns.push_back(name == "distorted" ? "decoded" : name == "original" ? "reference" : name);
  }
  columns.emplace_back("line");
  return columns;
}

/// Adds the column `line`, so that messages can name it after filtering.
Table read_pair_list(const std::string& path) {
  const std::string text = read_text(path, std::size_t{16} << 20);
  const std::string_view header = trim(text).substr(0, trim(text).find('\n'));
  const std::size_t separator = header.find_first_of(",;\t");
  Table table;
  for (CsvRow& row :
       parse_csv(text, input_name(path), separator == header.npos ? ',' : header[separator])) {
    for (std::string& cell : row.cells) cell = std::string(unguarded(trim(cell)));
    if (std::ranges::all_of(row.cells, &std::string::empty)) continue;
    if (table.columns().empty()) {
      table = Table(list_columns(row.cells));
      if (table.find("reference") && table.find("decoded")) continue;
      if (row.cells.size() != 2) {
        throw DataError(fmt::format(
            "{}:{}: this is no list of pairs; give a run's folder, or a CSV file with the columns "
            "reference and decoded",
            input_name(path), row.line));
      }
      table = Table({"reference", "decoded", "line"});
    }
    if (row.cells.size() >= table.columns().size()) {
      throw DataError(
          fmt::format("{}:{}: the row has more cells than the header; quote cells "
                      "that hold the separator",
                      input_name(path), row.line));
    }
    row.cells.resize(table.columns().size());
    row.cells.back() = std::to_string(row.line);
    table.add_row(row.cells);
  }
  return table;
}

std::string listed_picture(const std::string& cell, const std::string& list,
                           const std::string& where) {
  if (is_sample(cell)) return cell;
  const std::filesystem::path file = std::filesystem::absolute(list).parent_path() / cell;
  std::error_code error;
  if (!std::filesystem::is_regular_file(file, error)) {
    throw DataError(
        fmt::format("{}: there is no picture '{}'; paths start at the list's folder", where, cell));
  }
  return file;
}

Material material_of_list(const std::string& path, const std::vector<std::string>& filters) {
  Table list = read_pair_list(path);
  keep_matching_rows(list, filters, path);
  Material material{.source = path, .rate_name = "rate"};
  for (const char* column : {"bits_per_pixel", "nt_per_pixel"})
    if (list.find(column)) material.rate_name = column;
  for (std::size_t row = 0; row < list.rows(); ++row) {
    const auto cell = [&](std::string_view column) { return std::string(list.cell(row, column)); };
    const std::string where = fmt::format("{}:{}", input_name(path), list.cells(row).back());
    const std::string rate = cell(material.rate_name);
    Item item{.picture = cell("reference"),
              .condition = cell("condition"),
              .series = cell("codec").empty() && !rate.empty() ? "decoded" : cell("codec"),
              .reference = listed_picture(cell("reference"), path, where),
              .decoded = listed_picture(cell("decoded"), path, where),
              .rate = parse_number(rate)};
    if (!rate.empty() && !item.rate) {
      throw DataError(
          fmt::format("{}: the rate '{}' is no number; write it like 0.25", where, rate));
    }
    if (item.condition.empty()) item.condition = trim(cell("codec") + " " + rate);
    if (item.condition.empty()) item.condition = cell("decoded");
    material.items.push_back(std::move(item));
  }
  return material;
}

}  // namespace

Material read_material(const std::string& path, const std::vector<std::string>& filters) {
  std::error_code error;
  return std::filesystem::is_directory(path, error) ? material_of_run(path, filters)
                                                    : material_of_list(path, filters);
}

}  // namespace jdna::subjective
