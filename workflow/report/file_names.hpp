#pragma once
#include <set>
#include <string>
#include <string_view>

namespace jdna::report {

/// A user's text as one harmless part of a path: letters, digits and _ . = are kept, any run of
/// other characters becomes a hyphen, and it is neither empty, hidden nor very long.
[[nodiscard]] std::string safe_file_name(std::string_view text);

/// Hands out names that differ, also on file systems that ignore letter case.
class DistinctNames {
 public:
  /// `name`, or where that is taken `name`-2, `name`-3 and so on.
  [[nodiscard]] std::string claim(const std::string& name);

 private:
  std::set<std::string> taken_;
};

}  // namespace jdna::report
