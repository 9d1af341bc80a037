#pragma once
#include <cstddef>

namespace jdna {

/// The normal quantile of a two-sided 95% interval.
inline constexpr double kZ95 = 1.959963984540054;

struct Proportion {
  double share = 0;
  double low = 0;
  double high = 1;
};

/// The share of successes with Wilson's score interval, which keeps its width when all trials
/// agree: 10 of 10 gives 0.722 to 1. No trials give a share of 0, between 0 and 1.
[[nodiscard]] Proportion wilson_interval(std::size_t successes, std::size_t trials,
                                         double z = kZ95);

}  // namespace jdna
