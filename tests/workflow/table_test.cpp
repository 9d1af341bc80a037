#include "workflow/results/table.hpp"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "core/error.hpp"
#include "core/files/csv.hpp"
#include "tests/support/files.hpp"

namespace jdna {
namespace {

constexpr std::size_t kLongTableRows = 20'000;

/// Texts that never, seldom and always repeat. Each row takes three lines.
std::vector<std::string> long_table_row(std::size_t row) {
  return {std::to_string(row), "=" + std::to_string(row % 7), "", "a \"b\",\nc\r\n"};
}

std::string long_table_text() {
  std::string text = "id,formula,empty,note\n";
  for (std::size_t row = 0; row < kLongTableRows; ++row) text += csv_line(long_table_row(row));
  return text;
}

TEST(Table, GivesBackEveryCellOfALongFile) {
  const test::ScratchFolder folder;
  folder.write("table.csv", long_table_text());
  const Table table = read_table(folder.path("table.csv"));
  ASSERT_EQ(table.rows(), kLongTableRows);
  for (std::size_t row = 0; row < table.rows(); ++row)
    ASSERT_EQ(table.cells(row), long_table_row(row));
  EXPECT_EQ(table.cell(9, "formula"), "=2");
  EXPECT_EQ(table.cell(9, "absent"), "");
}

TEST(Table, NamesTheLineOfAFaultDeepInAFile) {
  const test::ScratchFolder folder;
  const std::string rows = long_table_text();
  for (const std::string& fault : {"1,2\n" + rows, std::string("1,2"), std::string("\"open")}) {
    folder.write("table.csv", rows + fault);
    EXPECT_THAT([&] { return read_table(folder.path("table.csv")); },
                testing::ThrowsMessage<DataError>(testing::HasSubstr("table.csv:60002:")));
  }
}

}  // namespace
}  // namespace jdna
