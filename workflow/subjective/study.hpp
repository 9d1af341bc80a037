#pragma once
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace jdna::subjective {

/// One picture under one condition: a row of the run, or of the list of pairs.
struct Item {
  std::string picture;
  std::string condition;
  std::string series;  ///< The condition without its rate: one curve of a chart.
  std::string trial;
  std::string point;
  std::string reference;  ///< What `load_source` takes.
  std::string decoded;    ///< Empty where the decoding failed.
  std::optional<double> rate;
  std::map<std::string, double> metrics;
  /// The scored pair that shows it. Items with the same pixels share one; a failed one has none.
  std::optional<std::size_t> pair;
};

/// One presentation. Its two files are its own.
struct Pair {
  std::string id;
  std::string reference_file;
  std::string decoded_file;
};

/// The key of a study: all that observers must not know.
struct Study {
  std::string id;
  std::uint64_t seed = 0;
  std::string source;
  std::string rate_name;  ///< The column that the rates come from.
  std::vector<Item> items;
  std::vector<Pair> pairs;
};

[[nodiscard]] std::string key_path(const std::string& study_folder);
[[nodiscard]] std::string site_path(const std::string& study_folder);

void write_key(const std::string& study_folder, const Study& study);

/// Throws DataError for a folder without a key, or with a damaged one.
[[nodiscard]] Study read_key(const std::string& study_folder);

}  // namespace jdna::subjective
