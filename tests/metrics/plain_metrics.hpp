#pragma once
#include <array>

#include "core/image.hpp"
#include "tests/metrics/plain_field.hpp"

// The metrics as their formulas read. `x` is the reference; fields hold 10-bit luma.
namespace jdna::plain {

[[nodiscard]] double ms_ssim(Field x, Field y);
[[nodiscard]] double iw_ssim(const Field& x, const Field& y);
[[nodiscard]] double vif(Field x, Field y);
[[nodiscard]] double nlpd(const Field& x, const Field& y);

/// For RGB pictures whose shorter side is below 384, which are not reduced.
[[nodiscard]] double fsim(const Image& x, const Image& y);

[[nodiscard]] std::array<double, 4> vmaf_fidelity(Field x, Field y);
[[nodiscard]] double vmaf_detail(const Field& x, const Field& y);

}  // namespace jdna::plain
