#pragma once
#include <string>
#include <vector>

#include "workflow/subjective/study.hpp"

namespace jdna::subjective {

/// What a study can be made of. No item has its pair yet.
struct Material {
  std::string source;
  std::string rate_name;
  bool has_metrics = false;
  std::vector<Item> items;
};

/// Reads a run's folder or a CSV list of pairs. Each of `filters` is COLUMN=VALUE; a row is kept
/// if, for every column named, it has one of the values. Throws DataError or ConfigError.
[[nodiscard]] Material read_material(const std::string& path,
                                     const std::vector<std::string>& filters);

}  // namespace jdna::subjective
