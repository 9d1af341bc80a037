#pragma once
#include "metrics/kernels/plane.hpp"

// PSNR-HVS (Egiazarian et al., 2006) and PSNR-HVS-M (Ponomarenko et al., 2007). Planes are extended
// to whole 8x8 blocks by repeating their last column and row.
namespace jdna::quality {

/// For each block, how strongly its own texture hides errors.
[[nodiscard]] Plane masking_strengths(const Plane& luma);

/// The PSNR of DCT errors weighted by the eye's sensitivity, at most 100. Where `strengths` is not
/// null, each error is first reduced by what they hide.
[[nodiscard]] double psnr_hvs_db(const Plane& reference, const Plane& distorted,
                                 const Plane* strengths);

}  // namespace jdna::quality
