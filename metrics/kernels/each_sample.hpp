#pragma once
#include "metrics/kernels/inline_math.hpp"
#include "metrics/kernels/rows.hpp"

namespace jdna::quality {

template <class Formula>
[[gnu::flatten]] void each_sample_baseline(int count, Formula formula) {
#pragma omp simd
  for (int index = 0; index < count; ++index) formula(index);
}

#ifdef __x86_64__
template <class Formula>
[[gnu::flatten, gnu::target("avx2")]] void each_sample_avx2(int count, Formula formula) {
#pragma omp simd
  for (int index = 0; index < count; ++index) formula(index);
}
#endif

/// Calls `formula(index)` for each index of [0, count), vectorised for the instruction set that
/// Highway has chosen. This keeps a metric's formulas in its own file, as plain arithmetic. The
/// calls must not depend on each other, and the formula should capture by value.
template <class Formula>
void each_sample(int count, Formula formula) {
#ifdef __x86_64__
  if (uses_avx2()) {
    each_sample_avx2(count, formula);
    return;
  }
#endif
  each_sample_baseline(count, formula);
}

}  // namespace jdna::quality
