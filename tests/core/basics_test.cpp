#include <gmock/gmock.h>
#include <rapidcheck/gtest.h>

#include <atomic>

#include "core/error.hpp"
#include "core/files/csv.hpp"
#include "core/parallel.hpp"
#include "core/random.hpp"
#include "core/strand_estimate.hpp"

namespace jdna {
namespace {

TEST(Csv, GuardsFormulasAndLeavesNumbers) {
  const std::vector<std::string> cells{"=1+1", "-0.5", "-inf", "@a", "a,\"b\"", "plain"};
  EXPECT_EQ(csv_line(cells), "'=1+1,-0.5,'-inf,'@a,\"a,\"\"b\"\"\",plain\n");
}

RC_GTEST_PROP(Csv, ReadsBackAnyCells, ()) {
  const auto cell =
      rc::gen::container<std::string>(rc::gen::elementOf(std::string("a1,\"'=- \n\r")));
  const auto cells = *rc::gen::container<std::vector<std::string>>(3, cell);
  const std::vector<CsvRow> rows = parse_csv(csv_line(cells), "f");
  RC_ASSERT(rows.size() == 1U);
  for (std::size_t at = 0; at < cells.size(); ++at)
    RC_ASSERT(std::string(unguarded(rows[0].cells.at(at))) == cells[at]);
}

TEST(Csv, RefusesAnOpenQuote) { EXPECT_THROW((void)parse_csv("a\n\"b", "f"), DataError); }

TEST(RandomStreams, DependOnEachPartOfTheirNameAndOnNothingElse) {
  Random used({1, 1}, "a");
  const std::uint64_t first = used.next();
  EXPECT_EQ(used.for_item(5).next(), Random({1, 1}, "a").for_item(5).next());
  for (Random other :
       {Random({2, 1}, "a"), Random({1, 2}, "a"), Random({1, 1}, "b"), used.for_item(0)})
    EXPECT_NE(other.next(), first);
}

TEST(StrandRecords, HaveTheDocumentedHeaderAndReadBack) {
  const StrandEstimate strand{"ACGT", "IIII", 12, 0.9991, {"ACGA", "ACGC"}};
  EXPECT_EQ(to_record(strand, 17).name, "c17 reads=12 confidence=0.9991 alt=ACGA,ACGC");
  EXPECT_EQ(from_record(to_record(strand, 17)), strand);
  EXPECT_EQ(from_record({"x reads=many confidence=nan", "AC", ""}), StrandEstimate{"AC"});
}

TEST(ParallelQueue, DoesEachIndexOnceWhenNested) {
  std::vector<std::atomic<int>> visits(100);
  with_threads(3, [&] {
    parallel_queue(10, [&](std::size_t outer) {
      parallel_queue(10, [&](std::size_t inner) { ++visits[outer * 10 + inner]; });
    });
  });
  for (const auto& count : visits) EXPECT_EQ(count, 1);
}

TEST(ParallelQueue, StopsAtAnException) {
  int started = 0;
  const auto fail_third = [&](std::size_t index) {
    ++started;
    if (index == 2) throw DataError("third");
  };
  EXPECT_THROW(with_threads(1, [&] { parallel_queue(100, fail_third); }), DataError);
  EXPECT_EQ(started, 3);
}

}  // namespace
}  // namespace jdna
