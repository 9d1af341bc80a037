#include "core/median.hpp"

#include <gtest/gtest.h>

namespace jdna {
namespace {

TEST(Median, IsTheMiddleValueOrTheUpperOfTwo) {
  EXPECT_EQ(median_of<int>({9, 1, 4}), 4);
  EXPECT_EQ(median_of<int>({9, 1, 7, 4}), 7);
  EXPECT_EQ(median_of<float>({-0.5F}), -0.5F);
}

TEST(Median, OfNoValuesIsZero) { EXPECT_EQ(median_of<int>({}), 0); }

}  // namespace
}  // namespace jdna
