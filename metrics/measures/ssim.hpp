#pragma once
#include <array>

#include "metrics/kernels/moments.hpp"

// What MS-SSIM and IW-SSIM share. Both are defined here on samples of 0 to 255.
namespace jdna::quality {

inline constexpr std::size_t kSsimScales = 5;
/// Finest first. They add up to 1.0001, as published.
inline constexpr std::array<double, kSsimScales> kSsimExponents = {0.0448, 0.2856, 0.3001, 0.2363,
                                                                   0.1333};
inline constexpr double kSsimLuminanceConstant = 0.01 * 255 * 0.01 * 255;
inline constexpr double kSsimContrastConstant = 0.03 * 255 * 0.03 * 255;
/// Four halvings must leave room for one window of 11.
inline constexpr int kSsimMinSide = 161;

[[nodiscard]] Window ssim_window();

/// Writes the contrast and structure term of each sample to the start of the tile's scratch.
void contrast_structure(const TileMoments<float>& moments);

/// The mean SSIM with its luminance term, which both take at their coarsest scale alone. That scale
/// has too few samples to average out the rounding of single precision.
[[nodiscard]] double mean_ssim(const LocalMoments<double>& reference, const Plane& distorted);

}  // namespace jdna::quality
