#include "metrics/kernels/fourier_lanes.hpp"

#include <cstddef>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "metrics/kernels/fourier_lanes_simd.cpp"
#include <hwy/foreach_target.h>  // Must come before highway.h.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace jdna::quality::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

using LaneTag = hn::CappedTag<float, kStripLines>;
using Floats = hn::Vec<LaneTag>;
using Root = std::complex<float>;

struct Complexes {
  Floats real;
  Floats imaginary;
};

HWY_INLINE Complexes operator+(const Complexes& a, const Complexes& b) {
  return {a.real + b.real, a.imaginary + b.imaginary};
}

HWY_INLINE Complexes operator-(const Complexes& a, const Complexes& b) {
  return {a.real - b.real, a.imaginary - b.imaginary};
}

HWY_INLINE Complexes operator*(const Complexes& a, float factor) {
  const Floats factors = hn::Set(LaneTag(), factor);
  return {a.real * factors, a.imaginary * factors};
}

/// a + i b
HWY_INLINE Complexes plus_i(const Complexes& a, const Complexes& b) {
  return {a.real - b.imaginary, a.imaginary + b.real};
}

/// a - i b
HWY_INLINE Complexes minus_i(const Complexes& a, const Complexes& b) {
  return {a.real + b.imaginary, a.imaginary - b.real};
}

/// The transform of `kRadix` values. `roots` are those of unity of that order.
template <std::size_t kRadix>
HWY_INLINE void butterfly(const Complexes* x, const Root* roots, Complexes* y) {
  if constexpr (kRadix == 2) {
    y[0] = x[0] + x[1];
    y[1] = x[0] - x[1];
  } else if constexpr (kRadix == 4) {
    y[0] = (x[0] + x[2]) + (x[1] + x[3]);
    y[1] = minus_i(x[0] - x[2], x[1] - x[3]);
    y[2] = (x[0] + x[2]) - (x[1] + x[3]);
    y[3] = plus_i(x[0] - x[2], x[1] - x[3]);
  } else {
    y[0] = x[0];
#pragma GCC unroll 4
    for (std::size_t p = 1; p <= kRadix / 2; ++p) {
      y[0] = y[0] + (x[p] + x[kRadix - p]);
      Complexes even = x[0] + (x[1] + x[kRadix - 1]) * roots[p].real();
      Complexes odd = (x[1] - x[kRadix - 1]) * roots[p].imag();
#pragma GCC unroll 4
      for (std::size_t q = 2; q <= kRadix / 2; ++q) {
        even = even + (x[q] + x[kRadix - q]) * roots[p * q % kRadix].real();
        odd = odd + (x[q] - x[kRadix - q]) * roots[p * q % kRadix].imag();
      }
      y[p] = plus_i(even, odd);
      y[kRadix - p] = minus_i(even, odd);
    }
  }
}

/// Splits each transform of length `span` into `kRadix` shorter ones.
template <std::size_t kRadix>
void split_transforms(const FourierPlan& plan, std::size_t span, ComplexStrip strip) {
  const LaneTag d;
  const std::size_t length = plan.roots.size();
  const std::size_t part = span / kRadix;
  const std::size_t root_step = length / span;
  const Root* const twiddles = plan.roots.data();
  Root roots[kRadix];
  for (std::size_t p = 0; p < kRadix; ++p) roots[p] = twiddles[p * length / kRadix];
  for (std::size_t block = 0; block < length; block += span) {
    for (std::size_t j = 0; j < part; ++j) {
      for (std::size_t lane = 0; lane < kStripLines; lane += hn::Lanes(d)) {
        Complexes x[kRadix];
        Complexes y[kRadix];
#pragma GCC unroll 8
        for (std::size_t p = 0; p < kRadix; ++p) {
          const std::size_t at = (block + j + p * part) * kStripLines + lane;
          x[p] = {hn::Load(d, strip.real + at), hn::Load(d, strip.imaginary + at)};
        }
        butterfly<kRadix>(x, roots, y);
#pragma GCC unroll 8
        for (std::size_t p = 0; p < kRadix; ++p) {
          if (p > 0 && j > 0) {
            const Root& twiddle = twiddles[j * p * root_step];
            y[p] = plus_i(y[p] * twiddle.real(), y[p] * twiddle.imag());
          }
          const std::size_t at = (block + j + p * part) * kStripLines + lane;
          hn::Store(y[p].real, d, strip.real + at);
          hn::Store(y[p].imaginary, d, strip.imaginary + at);
        }
      }
    }
  }
}

void run_plan(const FourierPlan& plan, ComplexStrip strip) {
  std::size_t span = plan.roots.size();
  for (const int radix : plan.radices) {
    if (radix == 2) split_transforms<2>(plan, span, strip);
    if (radix == 3) split_transforms<3>(plan, span, strip);
    if (radix == 4) split_transforms<4>(plan, span, strip);
    if (radix == 5) split_transforms<5>(plan, span, strip);
    if (radix == 7) split_transforms<7>(plan, span, strip);
    span /= static_cast<std::size_t>(radix);
  }
}

HWY_INLINE void transpose_block(const float* in, float* out) {
#if HWY_TARGET == HWY_AVX2
  const LaneTag d;
  const auto row = [&](std::size_t k) HWY_ATTR { return hn::Load(d, in + 8 * k); };
  Floats quads[8];  // Each half holds four values of one column.
  for (std::size_t k = 0; k < 8; k += 4) {
    const Floats low_even = hn::InterleaveLower(d, row(k), row(k + 2));
    const Floats low_odd = hn::InterleaveLower(d, row(k + 1), row(k + 3));
    const Floats high_even = hn::InterleaveUpper(d, row(k), row(k + 2));
    const Floats high_odd = hn::InterleaveUpper(d, row(k + 1), row(k + 3));
    quads[k] = hn::InterleaveLower(d, low_even, low_odd);
    quads[k + 1] = hn::InterleaveUpper(d, low_even, low_odd);
    quads[k + 2] = hn::InterleaveLower(d, high_even, high_odd);
    quads[k + 3] = hn::InterleaveUpper(d, high_even, high_odd);
  }
  for (std::size_t k = 0; k < 4; ++k) {
    hn::Store(hn::ConcatLowerLower(d, quads[k + 4], quads[k]), d, out + 8 * k);
    hn::Store(hn::ConcatUpperUpper(d, quads[k + 4], quads[k]), d, out + 8 * (k + 4));
  }
#else
  for (std::size_t k = 0; k < 64; ++k) out[k] = in[k % 8 * 8 + k / 8];
#endif
}

void transpose_each(const float* in, std::size_t stride, std::size_t count, float* out) {
  // The processor does not foresee such long jumps.
  constexpr std::size_t kAhead = 4;
  for (std::size_t block = 0; block < count; ++block) {
    for (std::size_t k = 0; k < 64 && block + kAhead < count; k += 16) {
      __builtin_prefetch(in + (block + kAhead) * stride + k);
    }
    transpose_block(in + block * stride, out + 64 * block);
  }
}

}  // namespace jdna::quality::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace jdna::quality {

HWY_EXPORT(run_plan);
HWY_EXPORT(transpose_each);

void transform_strip(const FourierPlan& plan, ComplexStrip strip) {
  HWY_DYNAMIC_DISPATCH(run_plan)(plan, strip);
}

void transpose_blocks(const float* in, int stride, int count, float* out) {
  const auto transpose = HWY_DYNAMIC_DISPATCH(transpose_each);
  transpose(in, static_cast<std::size_t>(stride), static_cast<std::size_t>(count), out);
}

}  // namespace jdna::quality
#endif
