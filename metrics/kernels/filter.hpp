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
  /// Where not 0, `LocalMoments` rounds its means to multiples of this power of two between the
  /// passes, as VMAF's fixed-point code does.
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

/// Gives rows of a filtered plane, one at a time. Each thread needs its own.
template <class Real>
class RowFilter {
 public:
  RowFilter(const Grid<Real>& plane, const Window& window);

  /// Valid until the next call.
  [[nodiscard]] const Real* row(int index);

 private:
  const Grid<Real>& plane_;
  const Window& window_;
  std::vector<Real> taps_;
  Grid<Real> lines_;
};

/// The even rows and columns of the filtered plane.
template <class Real>
[[nodiscard]] Grid<Real> filter_and_halve(const Grid<Real>& plane, const Window& window);

/// The plane at the given columns and rows, interpolated linearly. They must lie inside it.
[[nodiscard]] Plane resampled(const Plane& plane, std::span<const double> columns,
                              std::span<const double> rows);

}  // namespace jdna::quality
