#include "workflow/threshold/edge_search.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <functional>

#include "core/random.hpp"

namespace jdna {
namespace {

EdgeSearch searched(const EdgeQuestion& question, const std::function<double(double)>& chance,
                    std::uint64_t seed = 1) {
  Random random({seed}, "edge");
  EdgeSearch search(question);
  for (std::vector<double> batch; !(batch = search.next_batch()).empty();) {
    for (const double value : batch) search.record(value, random.chance(chance(value)));
  }
  return search;
}

TEST(EdgeSearch, IntervalsCoverTheEdgeOfACurveThatIsNotLogistic) {
  // A normal curve falls through 95% at 1.645 deviations before its middle.
  const auto chance = [](double value) {
    return 0.5 * std::erfc((value - 6) / 0.5 / std::sqrt(2));
  };
  const double truth = 6 - 1.645 * 0.5;
  int covered = 0;
  for (std::uint64_t seed = 1; seed <= 20; ++seed) {
    const Edge edge = searched({0, 20}, chance, seed).edge();
    EXPECT_EQ(edge.verdict, Edge::Verdict::kHoldsBelow);
    EXPECT_LT(edge.interval_high - edge.interval_low, 1);
    covered += edge.interval_low <= truth && truth <= edge.interval_high ? 1 : 0;
  }
  EXPECT_GE(covered, 17);
}

TEST(EdgeSearch, SpendsItsTrialsNearTheEdge) {
  const EdgeSearch search =
      searched({1, 100}, [](double depth) { return std::pow(1 - std::exp(-depth), 100); });
  const Edge edge = search.edge();
  EXPECT_EQ(edge.verdict, Edge::Verdict::kHoldsAbove);
  EXPECT_NEAR(edge.value, 7.58, 1);  // -ln(1 - 0.95^(1/100))
  int near = 0;
  for (const auto& [value, count] : search.tried())
    near += value > 4 && value < 10 ? count.trials : 0;
  EXPECT_GT(near, edge.trials * 3 / 4);
}

TEST(EdgeSearch, FindsTheLastWholeValueOfAStep) {
  const Edge edge = searched({.low = 1, .high = 15, .whole = true}, [](double value) {
                      return value >= 7 ? 1 : 0;
                    }).edge();
  EXPECT_EQ(edge.verdict, Edge::Verdict::kHoldsAbove);
  EXPECT_EQ(edge.value, 7);
  EXPECT_EQ(edge.interval_low, 7);
}

TEST(EdgeSearch, SaysWhenTheEdgeIsOutside) {
  EXPECT_EQ(searched({0, 1}, [](double) { return 1; }).edge().verdict,
            Edge::Verdict::kHoldsEverywhere);
  EXPECT_EQ(searched({0, 1}, [](double) { return 0; }).edge().verdict,
            Edge::Verdict::kHoldsNowhere);
  EXPECT_EQ(searched({0, 1}, [](double value) { return 0.6 - value / 2; }).edge().verdict,
            Edge::Verdict::kHoldsNowhere);
}

}  // namespace
}  // namespace jdna
