#include <algorithm>
#include <cstring>
#include <numbers>
#include <type_traits>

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
/// More than single precision can be off in a coefficient: the terms add up to 1024 at most, and
/// each is rounded fewer than 16 times, by one part in 2^24.
constexpr double kSingleError = 1024.0 * 16 / (1 << 24);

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

/// The transform times `kGain`, in the precision of `Real`.
template <class Real>
class ForwardDct {
 public:
  using Tag = hn::CappedTag<Real, 32 / sizeof(Real)>;

  /// Transforms each column. Even basis functions are symmetric and odd ones antisymmetric, so each
  /// needs only the four sums, or the four differences, of mirrored samples.
  HWY_INLINE ForwardDct(const std::uint8_t* samples, std::size_t stride) {
    for (std::size_t x = 0; x < kBlockSide; x += hn::Lanes(Tag())) {
      hn::Vec<Tag> halves[2][4];
      for (std::size_t y = 0; y < 4; ++y) {
        const auto top = load_levels(samples + y * stride + x);
        const auto low = load_levels(samples + (7 - y) * stride + x);
        halves[0][y] = hn::Sub(hn::Add(top, low), hn::Set(Tag(), 256));
        halves[1][y] = hn::Sub(top, low);
      }
#pragma GCC unroll 8
      for (std::size_t v = 0; v < kBlockSide; ++v) {
        const auto term = [&](std::size_t y) HWY_ATTR {
          return hn::Mul(halves[v % 2][y], hn::Set(Tag(), kBySample[y][v]));
        };
        hn::StoreU(hn::Add(hn::Add(term(0), term(1)), hn::Add(term(2), term(3))), Tag(),
                   &columns_[v * kBlockSide + x]);
      }
    }
  }

  /// The coefficients from index `at` on.
  [[nodiscard]] HWY_INLINE hn::Vec<Tag> coefficients(std::size_t at) const {
    const std::size_t u = at % kBlockSide;
    const auto term = [&](std::size_t x) HWY_ATTR {
      return hn::Mul(hn::LoadU(Tag(), &kBySample[x][u]), hn::Set(Tag(), columns_[at - u + x]));
    };
    return hn::Add(hn::Add(hn::Add(term(0), term(1)), hn::Add(term(2), term(3))),
                   hn::Add(hn::Add(term(4), term(5)), hn::Add(term(6), term(7))));
  }

 private:
  static constexpr auto kBySample = [] {
    std::array<std::array<Real, kBlockSide>, kBlockSide> turned{};
    for (std::size_t u = 0; u < kBlockSide; ++u) {
      for (std::size_t x = 0; x < kBlockSide; ++x)
        turned[x][u] = static_cast<Real>(kDctBasis[u][x]);
    }
    return turned;
  }();

  static HWY_INLINE hn::Vec<Tag> load_levels(const std::uint8_t* samples) {
    const auto levels = hn::PromoteTo(hn::Rebind<std::int32_t, Tag>(),
                                      hn::LoadU(hn::Rebind<std::uint8_t, Tag>(), samples));
    if constexpr (std::is_same_v<Real, float>) {
      return hn::ConvertTo(Tag(), levels);
    } else {
      return hn::PromoteTo(Tag(), levels);
    }
  }

  Real columns_[kBlockArea];
};

using Floats = ForwardDct<float>::Tag;
constexpr Floats kFloats;

BlockSpectrum inverses(const QuantiserSteps& steps, double numerator) {
  BlockSpectrum result;
  std::ranges::transform(steps, result.begin(),
                         [&](double step) { return static_cast<float>(numerator / step); });
  return result;
}

/// Returns how far each quotient is from its whole number.
HWY_INLINE hn::Vec<Floats> store_nearest(hn::Vec<Floats> quotients, std::int16_t* out) {
  const hn::Rebind<std::int32_t, Floats> ints;
  const hn::Rebind<std::int16_t, Floats> shorts;
  const auto no_fraction_left = hn::Set(kFloats, 0x1.8p23F);
  const auto shifted = hn::Add(quotients, no_fraction_left);
  const auto nearest = hn::Sub(hn::BitCast(ints, shifted), hn::BitCast(ints, no_fraction_left));
  hn::StoreU(hn::DemoteTo(shorts, nearest), shorts, out);
  return hn::Abs(hn::Sub(quotients, hn::Sub(shifted, no_fraction_left)));
}

HWY_NOINLINE void quantise_exactly(const std::uint8_t* samples, std::size_t stride,
                                   const QuantiserSteps& steps, CoefficientBlock& block) {
  const hn::Rebind<std::int16_t, Doubles> shorts;
  const ForwardDct<double> dct(samples, stride);
  for (std::size_t at = 0; at < kBlockArea; at += kLanes) {
    const Vector quotients =
        hn::Div(dct.coefficients(at), times(hn::LoadU(kDoubles, &steps[at]), kGain));
    hn::StoreU(hn::DemoteTo(shorts, nearest_ints(quotients)), shorts, &block[at]);
  }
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

/// Single precision gives the result of double precision unless a quotient is next to a tie, and
/// only such blocks are done again.
void dct_to_coefficients(const std::uint8_t* strip, const QuantiserSteps& steps,
                         std::span<CoefficientBlock> blocks) {
  const BlockSpectrum factors = inverses(steps, 1 / kGain);
  const BlockSpectrum errors = inverses(steps, kSingleError);
  const std::size_t stride = blocks.size() * kBlockSide;
  for (CoefficientBlock& block : blocks) {
    const ForwardDct<float> dct(strip, stride);
    auto worst = hn::Zero(kFloats);
    for (std::size_t at = 0; at < kBlockArea; at += hn::Lanes(kFloats)) {
      const auto quotients = hn::Mul(dct.coefficients(at), hn::LoadU(kFloats, &factors[at]));
      const auto remainders = store_nearest(quotients, &block[at]);
      worst = hn::Max(worst, hn::Add(remainders, hn::LoadU(kFloats, &errors[at])));
    }
    if (!hn::AllTrue(kFloats, hn::Lt(worst, hn::Set(kFloats, 0.5F)))) {
      quantise_exactly(strip, stride, steps, block);
    }
    strip += kBlockSide;
  }
}

void dct_to_spectra(const std::uint8_t* strip, std::span<BlockSpectrum> spectra) {
  for (BlockSpectrum& spectrum : spectra) {
    const ForwardDct<float> dct(strip, spectra.size() * kBlockSide);
    for (std::size_t at = 0; at < kBlockArea; at += hn::Lanes(kFloats)) {
      hn::StoreU(hn::Mul(dct.coefficients(at), hn::Set(kFloats, 1 / kGain)), kFloats,
                 &spectrum[at]);
    }
    strip += kBlockSide;
  }
}

void spectra_to_coefficients(std::span<const BlockSpectrum> spectra, const QuantiserSteps& steps,
                             std::span<CoefficientBlock> blocks) {
  const BlockSpectrum factors = inverses(steps, 1);
  for (std::size_t block = 0; block < blocks.size(); ++block) {
    for (std::size_t at = 0; at < kBlockArea; at += hn::Lanes(kFloats)) {
      store_nearest(
          hn::Mul(hn::LoadU(kFloats, &spectra[block][at]), hn::LoadU(kFloats, &factors[at])),
          &blocks[block][at]);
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
