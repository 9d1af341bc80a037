#include "metrics/opinion/opinion_scores.hpp"

#include <gtest/gtest.h>

#include <cmath>

#include "metrics/opinion/correlation.hpp"

// All scores here are simulated.
namespace jdna {
namespace {

using OpinionList = std::vector<double>;

// The first observer gives `first` to the presentations in turn, and 0 to the rest; all agree on
// one more. With 6 or -6 from that observer, a presentation's mean is 0.6 or -0.6, S is sqrt(62.4 /
// 9) = 2.633 and the kurtosis is 10 * 1114.272 / 62.4^2 = 2.862, so that 5.4 lies just beyond 2 S.
std::vector<OpinionList> simulated_panel(OpinionList first, std::size_t presentations) {
  first.resize(presentations, 0);
  std::vector<OpinionList> scores = {first};
  for (const double score : {-3, -2, -1, -1, 0, 1, 1, 2, 3})
    scores.emplace_back(presentations, score);
  for (OpinionList& row : scores) row.push_back(7);
  return scores;
}

TEST(MeanOpinion, HasTheIntervalOfTheRecommendation) {
  const MeanOpinion opinion = mean_opinion(OpinionList{10, 20, 30, 40}).value();
  EXPECT_DOUBLE_EQ(opinion.mean, 25);
  EXPECT_NEAR(opinion.deviation.value(), 12.90994, 1e-5);  // The root of 500 / 3.
  EXPECT_NEAR(opinion.interval.value(), 12.65175, 1e-5);   // 1.96 times half of that.
  EXPECT_FALSE(mean_opinion(OpinionList{10})->interval);
  EXPECT_FALSE(mean_opinion({}));
}

TEST(Screening, RejectsTheErraticObserverAlone) {
  const auto observers = screen_observers(simulated_panel({6, -6, 6, -6, 5}, 19));
  EXPECT_EQ(observers[0].far_above, 2);
  EXPECT_EQ(observers[0].far_below, 2);
  EXPECT_TRUE(observers[0].rejected);
  for (std::size_t other = 1; other < observers.size(); ++other)
    EXPECT_EQ(observers[other].far_above + observers[other].far_below, 0);
}

TEST(Screening, BothLimitsAreStrict) {
  EXPECT_TRUE(screen_observers(simulated_panel({6, -6}, 38))[0].rejected);
  EXPECT_FALSE(screen_observers(simulated_panel({6, -6}, 39))[0].rejected);  // 2 of 40 are 5%.
  OpinionList leaning(13, 6);
  leaning.resize(20, -6);  // (13 - 7) / 20 is 0.3.
  EXPECT_FALSE(screen_observers(simulated_panel(leaning, 20))[0].rejected);
  leaning[0] = -6;
  EXPECT_TRUE(screen_observers(simulated_panel(leaning, 20))[0].rejected);
}

// A lone score lies (N - 1) / sqrt(N) deviations out: 4.36 for 21 observers and 4.48 for 22.
TEST(Screening, AHeavyTailWidensTheLimitToTheRootOf20) {
  for (const std::size_t count : {21, 22}) {
    std::vector<OpinionList> scores(count, {0, 0});
    scores[0] = {50, -50};
    EXPECT_EQ(screen_observers(scores)[0].rejected, count == 22);
  }
}

TEST(Correlation, MatchesValuesWorkedOutByHand) {
  const OpinionList x = {1, 2, 3, 4};
  EXPECT_NEAR(pearson_correlation(x, OpinionList{1, 4, 9, 16}).value(), 25 / std::sqrt(5 * 129),
              1e-12);
  EXPECT_DOUBLE_EQ(spearman_correlation(x, OpinionList{16, 9, 4, 1}).value(), -1);
  // The ranks are 1, 2.5, 2.5 and 4.
  EXPECT_NEAR(spearman_correlation(x, OpinionList{0, 0.1 + 0.2, 0.3, 9}).value(), std::sqrt(0.9),
              1e-12);
  EXPECT_FALSE(pearson_correlation(x, OpinionList(4, 0.1)));
  EXPECT_FALSE(spearman_correlation(OpinionList{1, 2}, OpinionList{1, 2}));
}

}  // namespace
}  // namespace jdna
