#pragma once
#include <filesystem>
#include <string>
#include <string_view>

namespace jdna::test {

/// `relative` below the folder that JDNA_TEST_DATA names; empty when that is not set or missing.
[[nodiscard]] std::filesystem::path data_path(std::string_view relative);

/// `relative` below the project's top folder.
[[nodiscard]] std::filesystem::path source_path(std::string_view relative);

/// A new folder that is removed with the object.
class ScratchFolder {
 public:
  ScratchFolder();
  ~ScratchFolder();
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;

  [[nodiscard]] std::string path(std::string_view name = "") const;
  /// Writes the file and returns its path.
  std::string write(std::string_view name, std::string_view content) const;

 private:
  std::filesystem::path folder_;
};

}  // namespace jdna::test

/// Opens a test that needs the third-party data.
#define JDNA_NEEDS_DATA()                  \
  if (::jdna::test::data_path("").empty()) \
  GTEST_SKIP() << "JDNA_TEST_DATA does not name the folder of test data"
