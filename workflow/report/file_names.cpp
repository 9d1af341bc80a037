#include "workflow/report/file_names.hpp"

#include "core/text.hpp"

namespace jdna::report {

std::string safe_file_name(std::string_view text) {
  constexpr std::size_t kMaxNameBytes = 100;
  std::string name;
  for (const char letter : text) {
    const bool plain = (letter >= 'a' && letter <= 'z') || (letter >= 'A' && letter <= 'Z') ||
                       (letter >= '0' && letter <= '9') || letter == '_';
    if (plain || (!name.empty() && (letter == '.' || letter == '='))) {
      name += letter;
    } else if (!name.empty() && name.back() != '-') {
      name += '-';
    }
    if (name.size() == kMaxNameBytes) break;
  }
  if (name.ends_with('-')) name.pop_back();
  return name.empty() ? "unnamed" : name;
}

std::string DistinctNames::claim(const std::string& name) {
  std::string free = name;
  for (int number = 2; !taken_.insert(to_lower(free)).second; ++number) {
    free = name + "-" + std::to_string(number);
  }
  return free;
}

}  // namespace jdna::report
