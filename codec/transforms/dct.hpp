#pragma once
#include <array>
#include <cstdint>
#include <span>

#include "codec/transforms/coefficients.hpp"

// The orthonormal 8x8 DCT-II of samples less 128, in double precision, a row of blocks at a time.
// A `strip` is eight rows of 8 * blocks.size() samples each. Rounding is to nearest, ties to even.

namespace jdna {

/// Basis function u at sample x, times the square root of 8. Those of u = 0 and 4 are then exactly
/// 1 or -1, so that ties of the DC are true ties and not rounding noise.
inline constexpr auto kDctBasis = [] {
  constexpr double kRootTwoCosines[] = {1.4142135623730950488,
                                        1.3870398453221474618,
                                        1.3065629648763765279,
                                        1.1758756024193587170,
                                        1.0,
                                        0.78569495838710218128,
                                        0.54119610014619698440,
                                        0.27589937928294301234};
  std::array<std::array<double, kBlockSide>, kBlockSide> basis{};
  basis[0].fill(1.0);
  for (std::size_t u = 1; u < kBlockSide; ++u) {
    for (std::size_t x = 0; x < kBlockSide; ++x) {
      std::size_t sixteenths = (2 * x + 1) * u % 32;
      if (sixteenths > 16) sixteenths = 32 - sixteenths;
      basis[u][x] =
          sixteenths < 8 ? kRootTwoCosines[sixteenths] : -kRootTwoCosines[16 - sixteenths];
    }
  }
  return basis;
}();

void forward_dct(const std::uint8_t* strip, const QuantiserSteps& steps,
                 std::span<CoefficientBlock> blocks);

/// Samples are clamped to 0..255.
void inverse_dct(std::span<const CoefficientBlock> blocks, const QuantiserSteps& steps,
                 std::uint8_t* strip);

/// A block's DCT before quantisation, kept to try many quantisers on.
using BlockSpectrum = std::array<float, kBlockArea>;

void forward_dct(const std::uint8_t* strip, std::span<BlockSpectrum> spectra);

/// As the quantising `forward_dct`, but in single precision: a value next to a tie may be 1 off.
void quantise_spectra(std::span<const BlockSpectrum> spectra, const QuantiserSteps& steps,
                      std::span<CoefficientBlock> blocks);

}  // namespace jdna
