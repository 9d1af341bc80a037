#include "workflow/pipeline/mate_files.hpp"

#include <fmt/core.h>

#include <filesystem>
#include <set>
#include <string_view>

#include "core/log.hpp"

namespace jdna {

void warn_of_mates_taken_singly(const std::vector<std::string>& paths) {
  std::set<std::string> files(paths.begin(), paths.end());
  for (const std::string& path : paths) {
    std::error_code no_folder;
    for (const auto& entry : std::filesystem::directory_iterator(path, no_folder))
      files.insert(entry.path());
  }
  for (const std::string& file : files) {
    for (const std::string_view mark : {"R1", "_1."}) {
      const std::size_t at = file.rfind(mark);
      if (at == std::string::npos) continue;
      std::string mate = file;
      mate[at + 1] = '2';
      if (!files.contains(mate)) continue;
      log_warning(
          fmt::format("{} and {} look like a pair, but are taken as single reads; to merge them, "
                      "give just these two",
                      file, mate));
      return;
    }
  }
}

}  // namespace jdna
