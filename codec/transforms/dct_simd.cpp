#include <algorithm>
#include <cstring>
#include <numbers>

#include "codec/transforms/dct.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "codec/transforms/dct_simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace jdna::HWY_NAMESPACE {
namespace {
namespace hn = hwy::HWY_NAMESPACE;

using Doubles = hn::CappedTag<double, 4>;
using Vector = hn::Vec<Doubles>;
constexpr Doubles kDoubles;
constexpr hn::Rebind<std::int32_t, Doubles> kInts;
constexpr hn::Rebind<std::uint8_t, Doubles> kSamples;
constexpr std::size_t kLanes = hn::MaxLanes(kDoubles);

/// Both passes over `kDctBasis` together scale a block by this.
constexpr double kGain = 8;

constexpr auto kBasisBySample = [] {
  auto turned = kDctBasis;
  for (std::size_t u = 0; u < kBlockSide; ++u) {
    for (std::size_t x = 0; x < kBlockSide; ++x) turned[x][u] = kDctBasis[u][x];
  }
  return turned;
}();

QuantiserSteps scaled(QuantiserSteps steps, double factor) {
  for (double& step : steps) step *= factor;
  return steps;
}

HWY_INLINE auto nearest_ints(Vector values) {
  const Vector no_fraction_left = hn::Set(kDoubles, 0x1.8p52);
  return hn::DemoteTo(kInts, hn::Sub(hn::Add(values, no_fraction_left), no_fraction_left));
}

HWY_INLINE Vector times(Vector values, double factor) {
  return hn::Mul(values, hn::Set(kDoubles, factor));
}

/// Transforms each column. Even basis functions are symmetric and odd ones antisymmetric, so each
/// needs only the four sums, or the four differences, of mirrored samples.
HWY_INLINE void forward_columns(const std::uint8_t* samples, std::size_t stride, double* out) {
  for (std::size_t x = 0; x < kBlockSide; x += kLanes) {
    Vector halves[2][4];
    for (std::size_t y = 0; y < 4; ++y) {
      const auto top = hn::PromoteTo(kInts, hn::LoadU(kSamples, samples + y * stride + x));
      const auto low = hn::PromoteTo(kInts, hn::LoadU(kSamples, samples + (7 - y) * stride + x));
      halves[0][y] = hn::PromoteTo(kDoubles, hn::Sub(hn::Add(top, low), hn::Set(kInts, 256)));
      halves[1][y] = hn::PromoteTo(kDoubles, hn::Sub(top, low));
    }
    for (std::size_t v = 0; v < kBlockSide; ++v) {
      Vector sum = times(halves[v % 2][0], kDctBasis[v][0]);
      for (std::size_t y = 1; y < 4; ++y) {
        sum = hn::Add(sum, times(halves[v % 2][y], kDctBasis[v][y]));
      }
      hn::Store(sum, kDoubles, out + v * kBlockSide + x);
    }
  }
}

/// The frequencies from `u` on of one row.
HWY_INLINE Vector forward_row(const double* row, std::size_t u) {
  Vector sum = times(hn::LoadU(kDoubles, &kBasisBySample[0][u]), row[0]);
  for (std::size_t x = 1; x < kBlockSide; ++x) {
    sum = hn::Add(sum, times(hn::LoadU(kDoubles, &kBasisBySample[x][u]), row[x]));
  }
  return sum;
}

HWY_INLINE void store_samples(Vector values, std::uint8_t* out) {
  const Vector bounded = hn::Min(hn::Max(values, hn::Set(kDoubles, -128)), hn::Set(kDoubles, 127));
  const auto levels = hn::Add(nearest_ints(bounded), hn::Set(kInts, 128));
  hn::StoreU(hn::DemoteTo(kSamples, levels), kSamples, out);
}

HWY_INLINE void inverse_columns(const double* rows, std::uint8_t* samples, std::size_t stride) {
  for (std::size_t x = 0; x < kBlockSide; x += kLanes) {
    for (std::size_t y = 0; y < 4; ++y) {
      Vector halves[2];
      for (std::size_t v = 0; v < kBlockSide; ++v) {
        const Vector term = times(hn::Load(kDoubles, rows + v * kBlockSide + x), kDctBasis[v][y]);
        halves[v % 2] = v < 2 ? term : hn::Add(halves[v % 2], term);
      }
      store_samples(hn::Add(halves[0], halves[1]), samples + y * stride + x);
      store_samples(hn::Sub(halves[0], halves[1]), samples + (7 - y) * stride + x);
    }
  }
}

/// Transforms each row of a block. Most are empty, in whole or in their upper half.
HWY_INLINE void inverse_rows(const CoefficientBlock& block, const QuantiserSteps& steps,
                             double* out) {
  for (std::size_t first = 0; first < kBlockArea; first += kBlockSide) {
    Vector sums[kBlockSide / kLanes];
    for (Vector& sum : sums) sum = hn::Zero(kDoubles);
    for (std::size_t half = 0; half < kBlockSide; half += 4) {
      std::uint64_t any = 0;
      std::memcpy(&any, &block[first + half], sizeof any);
      if (any == 0) continue;
      for (std::size_t u = half; u < half + 4; ++u) {
        const double weight = block[first + u] * steps[first + u];
        for (std::size_t x = 0; x < kBlockSide; x += kLanes) {
          const Vector term = times(hn::LoadU(kDoubles, &kDctBasis[u][x]), weight);
          sums[x / kLanes] = hn::Add(sums[x / kLanes], term);
        }
      }
    }
    for (std::size_t x = 0; x < kBlockSide; x += kLanes) {
      hn::Store(sums[x / kLanes], kDoubles, out + first + x);
    }
  }
}

/// A flat block often lies exactly between two levels. SciPy, which the reference uses, scales it
/// by the root of two in each pass, and the rounding of that decides all 64 samples.
HWY_INLINE double flat_level(double level) {
  return level * std::numbers::sqrt2 * std::numbers::sqrt2 / 2;
}

HWY_INLINE bool is_flat(const CoefficientBlock& block) {
  std::int16_t any = block[1] | block[2] | block[3];
  for (std::size_t at = 4; at < kBlockArea; ++at) any |= block[at];
  return any == 0;
}

}  // namespace

void dct_to_coefficients(const std::uint8_t* strip, const QuantiserSteps& steps,
                         std::span<CoefficientBlock> blocks) {
  const hn::Rebind<std::int16_t, Doubles> shorts;
  const QuantiserSteps divisors = scaled(steps, kGain);
  HWY_ALIGN double rows[kBlockArea];
  for (CoefficientBlock& block : blocks) {
    forward_columns(strip, blocks.size() * kBlockSide, rows);
    for (std::size_t at = 0; at < kBlockArea; at += kLanes) {
      const Vector values = forward_row(rows + at - at % kBlockSide, at % kBlockSide);
      const Vector quotients = hn::Div(values, hn::LoadU(kDoubles, &divisors[at]));
      hn::StoreU(hn::DemoteTo(shorts, nearest_ints(quotients)), shorts, &block[at]);
    }
    strip += kBlockSide;
  }
}

void dct_to_spectra(const std::uint8_t* strip, std::span<BlockSpectrum> spectra) {
  const hn::Rebind<float, Doubles> floats;
  HWY_ALIGN double rows[kBlockArea];
  for (BlockSpectrum& spectrum : spectra) {
    forward_columns(strip, spectra.size() * kBlockSide, rows);
    for (std::size_t at = 0; at < kBlockArea; at += kLanes) {
      const Vector values = forward_row(rows + at - at % kBlockSide, at % kBlockSide);
      hn::StoreU(hn::DemoteTo(floats, times(values, 1 / kGain)), floats, &spectrum[at]);
    }
    strip += kBlockSide;
  }
}

void spectra_to_coefficients(std::span<const BlockSpectrum> spectra, const QuantiserSteps& steps,
                             std::span<CoefficientBlock> blocks) {
  const hn::CappedTag<float, kBlockSide> floats;
  const hn::Rebind<std::int32_t, decltype(floats)> ints;
  const hn::Rebind<std::int16_t, decltype(floats)> shorts;
  const auto no_fraction_left = hn::Set(floats, 0x1.8p23F);
  BlockSpectrum divisors;
  std::ranges::transform(steps, divisors.begin(), [](double s) { return static_cast<float>(s); });
  for (std::size_t block = 0; block < blocks.size(); ++block) {
    for (std::size_t at = 0; at < kBlockArea; at += hn::Lanes(floats)) {
      const auto quotients =
          hn::Div(hn::LoadU(floats, &spectra[block][at]), hn::LoadU(floats, &divisors[at]));
      const auto nearest = hn::Sub(hn::BitCast(ints, hn::Add(quotients, no_fraction_left)),
                                   hn::BitCast(ints, no_fraction_left));
      hn::StoreU(hn::DemoteTo(shorts, nearest), shorts, &blocks[block][at]);
    }
  }
}

void dct_to_samples(std::span<const CoefficientBlock> blocks, const QuantiserSteps& steps,
                    std::uint8_t* strip) {
  const QuantiserSteps factors = scaled(steps, 1 / kGain);
  const std::size_t stride = blocks.size() * kBlockSide;
  HWY_ALIGN double rows[kBlockArea];
  for (const CoefficientBlock& block : blocks) {
    if (is_flat(block)) {
      std::uint8_t level[kLanes];
      store_samples(hn::Set(kDoubles, flat_level(block[0] * factors[0])), level);
      for (std::size_t y = 0; y < kBlockSide; ++y) {
        std::memset(strip + y * stride, level[0], kBlockSide);
      }
    } else {
      inverse_rows(block, factors, rows);
      inverse_columns(rows, strip, stride);
    }
    strip += kBlockSide;
  }
}

}  // namespace jdna::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace jdna {

HWY_EXPORT(dct_to_coefficients);
HWY_EXPORT(dct_to_spectra);
HWY_EXPORT(spectra_to_coefficients);
HWY_EXPORT(dct_to_samples);

void forward_dct(const std::uint8_t* strip, const QuantiserSteps& steps,
                 std::span<CoefficientBlock> blocks) {
  HWY_DYNAMIC_DISPATCH(dct_to_coefficients)(strip, steps, blocks);
}

void forward_dct(const std::uint8_t* strip, std::span<BlockSpectrum> spectra) {
  HWY_DYNAMIC_DISPATCH(dct_to_spectra)(strip, spectra);
}

void quantise_spectra(std::span<const BlockSpectrum> spectra, const QuantiserSteps& steps,
                      std::span<CoefficientBlock> blocks) {
  HWY_DYNAMIC_DISPATCH(spectra_to_coefficients)(spectra, steps, blocks);
}

void inverse_dct(std::span<const CoefficientBlock> blocks, const QuantiserSteps& steps,
                 std::uint8_t* strip) {
  HWY_DYNAMIC_DISPATCH(dct_to_samples)(blocks, steps, strip);
}

}  // namespace jdna
#endif
