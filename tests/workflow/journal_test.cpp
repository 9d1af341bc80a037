#include "workflow/results/journal.hpp"

#include <gtest/gtest.h>

#include "core/files/input_file.hpp"
#include "tests/support/files.hpp"

namespace jdna {
namespace {

TEST(Journal, KeepsTheWholeRecordsOfAFileCutAnywhere) {
  const test::ScratchFolder folder;
  Journal(folder.path(), 3).add(2, {"", "t2\n", "r2\n"});
  const std::size_t first_end = std::filesystem::file_size(folder.path("journal"));
  Journal(folder.path(), 3).add(0, {"c0\n", "t0\n", "r0\n"});
  const std::string whole(as_text(read_bytes(folder.path("journal"))));

  for (std::size_t size = 0; size <= whole.size(); ++size) {
    folder.write("journal", whole.substr(0, size));
    const Journal journal(folder.path(), 3);
    EXPECT_EQ(journal.has(2), size >= first_end) << size;
    EXPECT_EQ(journal.has(0), size == whole.size()) << size;
  }
  Journal journal(folder.path(), 3);
  journal.add(1, {"", "t1\n", "r1\n"});
  journal.finish({"c\n", "t\n", "r\n"});
  EXPECT_EQ(read_text(folder.path("results.csv"), 100), "r\nr0\nr1\nr2\n");
  EXPECT_EQ(read_text(folder.path("counts.csv"), 100), "c\nc0\n");
  EXPECT_FALSE(std::filesystem::exists(folder.path("journal")));
}

TEST(Journal, KeepsTheLastRecordOfARow) {
  const test::ScratchFolder folder;
  for (const char* line : {"old\n", "new\n"}) Journal(folder.path(), 1).add(0, {"", "", line});
  Journal(folder.path(), 1).finish({});
  EXPECT_EQ(read_text(folder.path("results.csv"), 100), "new\n");
}

TEST(Journal, DropsARecordWithAChangedByte) {
  const test::ScratchFolder folder;
  Journal(folder.path(), 1).add(0, {"", "", "exact\n"});
  std::string bytes(as_text(read_bytes(folder.path("journal"))));
  bytes[bytes.size() - 2] = 'x';
  folder.write("journal", bytes);
  EXPECT_FALSE(Journal(folder.path(), 1).has(0));
}

}  // namespace
}  // namespace jdna
