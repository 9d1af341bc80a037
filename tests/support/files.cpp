#include "tests/support/files.hpp"

#include <cstdlib>
#include <fstream>
#include <stdexcept>

namespace jdna::test {

std::filesystem::path data_path(std::string_view relative) {
  const char* folder = std::getenv("JDNA_TEST_DATA");
  if (folder == nullptr || !std::filesystem::is_directory(folder)) return {};
  return std::filesystem::path(folder) / relative;
}

std::filesystem::path source_path(std::string_view relative) {
  return std::filesystem::path(JDNA_SOURCE_DIR) / relative;
}

ScratchFolder::ScratchFolder() {
  std::string pattern = std::filesystem::temp_directory_path() / "jdna-test-XXXXXX";
  if (mkdtemp(pattern.data()) == nullptr) throw std::runtime_error("cannot make " + pattern);
  folder_ = pattern;
}

ScratchFolder::~ScratchFolder() {
  std::error_code ignored;
  std::filesystem::remove_all(folder_, ignored);
}

std::string ScratchFolder::path(std::string_view name) const { return folder_ / name; }

std::string ScratchFolder::write(std::string_view name, std::string_view content) const {
  std::ofstream(folder_ / name, std::ios::binary) << content;
  return path(name);
}

}  // namespace jdna::test
