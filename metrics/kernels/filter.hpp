#pragma once
#include <span>
#include <vector>

#include "metrics/kernels/plane.hpp"

namespace jdna::quality {

enum class Border {
  kValid,   ///< Only windows that lie wholly inside: n taps shorten a side by n - 1.
  kMirror,  ///< The output has the input's size.
};

/// A separable filter, applied down the columns and then along the rows.
struct Window {
  std::vector<double> taps;  ///< Symmetric; an odd number, at most kMaxTaps.
  Border border = Border::kValid;
  /// Where not 0, filtered samples are rounded to multiples of this, as in VMAF's fixed-point
  /// code.
  float step = 0;

  [[nodiscard]] int radius() const { return static_cast<int>(taps.size() / 2); }
  /// How far the first window hangs over the edge.
  [[nodiscard]] int overhang() const { return border == Border::kMirror ? radius() : 0; }
  [[nodiscard]] int output_side(int side) const { return side - 2 * (radius() - overhang()); }
};

inline constexpr int kMaxTaps = 17;

/// `count` taps of a Gaussian, which add up to 1.
[[nodiscard]] std::vector<double> gaussian_taps(int count, double sigma);

/// out[i] = the sum over k of taps[k] * in[i + k * stride].
template <class Real>
void filter_line(std::span<const Real> taps, const Real* in, int stride, Real* out, int count);

/// Fills the `margin` samples before and after a line by mirroring it.
void mirror_margins(float* line, int count, int margin);

/// Rounds to the nearest multiple of `step`, a power of two; ties go up.
template <class Real>
void round_to_step(Real* values, int count, float step);

enum class OddSide { kRoundUp, kRoundDown };

/// The even rows and columns of the filtered plane.
[[nodiscard]] Plane filter_and_halve(const Plane& plane, const Window& window,
                                     OddSide odd_side = OddSide::kRoundUp);

}  // namespace jdna::quality
