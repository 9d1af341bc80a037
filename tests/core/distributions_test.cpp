#include "core/distributions.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <functional>
#include <set>

namespace jdna {
namespace {

constexpr int kDistributionDraws = 50000;

// Within five standard errors for the mean, and 6% for the variance.
void expect_moments(double mean, double variance, const std::function<double(Random&)>& draw) {
  Random random(Seed{}, "distributions");
  double sum = 0;
  double squares = 0;
  for (int drawn = 0; drawn < kDistributionDraws; ++drawn) {
    const double deviation = draw(random) - mean;
    sum += deviation;
    squares += deviation * deviation;
  }
  EXPECT_NEAR(sum / kDistributionDraws, 0, 5 * std::sqrt(variance / kDistributionDraws)) << mean;
  EXPECT_NEAR(squares / kDistributionDraws, variance, 0.06 * variance) << mean;
}

TEST(Distributions, NormalHasUnitVariance) { expect_moments(0, 1, draw_normal); }

TEST(Distributions, GammaHasItsShapeAsMeanAndVariance) {
  for (const double shape : {0.4, 1.0, 38.0})
    expect_moments(shape, shape, [&](Random& random) { return draw_gamma(random, shape); });
}

TEST(Distributions, PoissonHasItsMeanAsVarianceWithBothAlgorithms) {
  for (const double mean : {0.0, 0.3, 9.9, 10.0, 200.0, 1e9})
    expect_moments(mean, mean, [&](Random& random) { return draw_poisson(random, mean); });
}

TEST(Distributions, DiscreteFollowsItsWeightsAndNeverGivesAZero) {
  const std::vector<double> weights{0, 3, 0, 1, 0};
  const Discrete discrete(weights);
  EXPECT_DOUBLE_EQ(discrete.mean(), 1.5);
  EXPECT_EQ(discrete.at(0), 1);
  EXPECT_EQ(discrete.at(std::nextafter(1.0, 0.0)), 3);
  expect_moments(1.5, 0.75, [&](Random& random) { return discrete.draw(random); });
}

TEST(Distributions, PermutationReachesEveryIndexOnce) {
  for (const std::uint64_t size : {1, 2, 17, 256, 1000}) {
    const Permutation order(size, Random(Seed{}, "order"));
    std::set<std::uint64_t> reached;
    for (std::uint64_t index = 0; index < size; ++index) reached.insert(order(index));
    EXPECT_EQ(reached.size(), size);
    EXPECT_EQ(*reached.rbegin(), size - 1);
  }
}

TEST(Distributions, PermutationPartsNeighbours) {
  constexpr std::uint64_t kSize = 30000;
  const Permutation order(kSize, Random(Seed{}, "order"));
  std::uint64_t index = 0;
  // Two uniform numbers lie 1/3 apart on average, with a variance of 1/18.
  expect_moments(1.0 / 3, 1.0 / 18, [&](Random&) {
    index = (index + 1) % (kSize - 1);
    return std::abs(1.0 * order(index) - 1.0 * order(index + 1)) / kSize;
  });
}

}  // namespace
}  // namespace jdna
