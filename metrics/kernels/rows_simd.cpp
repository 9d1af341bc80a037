#include "metrics/kernels/rows.hpp"

#include <algorithm>
#include <cstddef>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "metrics/kernels/rows_simd.cpp"
#include <hwy/foreach_target.h>  // Must come before highway.h.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace jdna::quality::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

bool target_is_avx2() { return HWY_TARGET == HWY_AVX2; }

/// Four vectors of `symmetric_sum` from `at` on, which hides the latency of the additions.
template <class Tag, class Real>
HWY_INLINE void symmetric_block(Tag d, std::span<const Real> taps, const Real* const* rows,
                                Real* out, std::size_t at) {
  const std::size_t lanes = hn::Lanes(d);
  const std::size_t middle = taps.size() / 2;
  auto tap = hn::Set(d, taps[middle]);
  const Real* a = rows[middle] + at;
  auto sum0 = tap * hn::LoadU(d, a);
  auto sum1 = tap * hn::LoadU(d, a + lanes);
  auto sum2 = tap * hn::LoadU(d, a + 2 * lanes);
  auto sum3 = tap * hn::LoadU(d, a + 3 * lanes);
  for (std::size_t k = 0; k < middle; ++k) {
    tap = hn::Set(d, taps[k]);
    a = rows[k] + at;
    const Real* b = rows[2 * middle - k] + at;
    sum0 += tap * (hn::LoadU(d, a) + hn::LoadU(d, b));
    sum1 += tap * (hn::LoadU(d, a + lanes) + hn::LoadU(d, b + lanes));
    sum2 += tap * (hn::LoadU(d, a + 2 * lanes) + hn::LoadU(d, b + 2 * lanes));
    sum3 += tap * (hn::LoadU(d, a + 3 * lanes) + hn::LoadU(d, b + 3 * lanes));
  }
  hn::StoreU(sum0, d, out + at);
  hn::StoreU(sum1, d, out + at + lanes);
  hn::StoreU(sum2, d, out + at + 2 * lanes);
  hn::StoreU(sum3, d, out + at + 3 * lanes);
}

template <class Real>
void symmetric_rows(std::span<const Real> taps, const Real* const* rows, Real* out,
                    std::size_t count) {
  const hn::ScalableTag<Real> d;
  const std::size_t block = 4 * hn::Lanes(d);
  if (count >= block) {
    // The last block overlaps the one before it.
    for (std::size_t at = 0; at < count; at += block) {
      symmetric_block(d, taps, rows, out, std::min(at, count - block));
    }
    return;
  }
  const std::size_t middle = taps.size() / 2;
  for (std::size_t at = 0; at < count; ++at) {
    Real sum = taps[middle] * rows[middle][at];
    for (std::size_t k = 0; k < middle; ++k) {
      sum += taps[k] * (rows[k][at] + rows[2 * middle - k][at]);
    }
    out[at] = sum;
  }
}

void symmetric_floats(std::span<const float> taps, const float* const* rows, float* out,
                      std::size_t count) {
  symmetric_rows(taps, rows, out, count);
}

void symmetric_doubles(std::span<const double> taps, const double* const* rows, double* out,
                       std::size_t count) {
  symmetric_rows(taps, rows, out, count);
}

/// Adds in 32 running sums whatever the width of a vector, and moves these to double precision
/// before their rounding can build up.
template <bool kTimesB>
double add_up(const float* a, const float* b, std::size_t count) {
  constexpr std::size_t kStep = 32;
  constexpr std::size_t kRun = 32 * kStep;
  const hn::CappedTag<float, 8> d;
  const auto term = [&](std::size_t at) HWY_ATTR {
    if constexpr (kTimesB) return hn::LoadU(d, a + at) * hn::LoadU(d, b + at);
    return hn::LoadU(d, a + at);
  };
  const std::size_t whole = count - count % 8;
  double totals[8] = {};
  for (std::size_t start = 0; start < whole; start += kRun) {
    const std::size_t end = std::min(whole, start + kRun);
    float sums[8];
    for (std::size_t lane = 0; lane < 8; lane += hn::Lanes(d)) {
      auto sum0 = hn::Zero(d), sum1 = sum0, sum2 = sum0, sum3 = sum0;
      std::size_t at = start;
      for (; at + kStep <= end; at += kStep) {
        sum0 += term(at + lane);
        sum1 += term(at + lane + 8);
        sum2 += term(at + lane + 16);
        sum3 += term(at + lane + 24);
      }
      for (; at < end; at += 8) sum0 += term(at + lane);
      hn::StoreU((sum0 + sum1) + (sum2 + sum3), d, sums + lane);
    }
    for (std::size_t k = 0; k < 8; ++k) totals[k] += sums[k];
  }
  double total = 0;
  for (std::size_t at = whole; at < count; ++at) total += kTimesB ? a[at] * b[at] : a[at];
  for (std::size_t k = 0; k < 4; ++k) total += totals[k] + totals[k + 4];
  return total;
}

double add_products(const float* a, const float* b, std::size_t count) {
  return add_up<true>(a, b, count);
}

double add_values(const float* values, std::size_t count) {
  return add_up<false>(values, nullptr, count);
}

}  // namespace jdna::quality::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace jdna::quality {

HWY_EXPORT(target_is_avx2);
HWY_EXPORT(symmetric_floats);
HWY_EXPORT(symmetric_doubles);
HWY_EXPORT(add_products);
HWY_EXPORT(add_values);

bool uses_avx2() { return HWY_DYNAMIC_DISPATCH(target_is_avx2)(); }

void symmetric_sum(std::span<const float> taps, const float* const* rows, float* out, int count) {
  HWY_DYNAMIC_DISPATCH(symmetric_floats)(taps, rows, out, static_cast<std::size_t>(count));
}

void symmetric_sum(std::span<const double> taps, const double* const* rows, double* out,
                   int count) {
  HWY_DYNAMIC_DISPATCH(symmetric_doubles)(taps, rows, out, static_cast<std::size_t>(count));
}

double dot_product(const float* a, const float* b, int count) {
  return HWY_DYNAMIC_DISPATCH(add_products)(a, b, static_cast<std::size_t>(count));
}

double sum_of(const float* values, int count) {
  return HWY_DYNAMIC_DISPATCH(add_values)(values, static_cast<std::size_t>(count));
}

}  // namespace jdna::quality
#endif
