#pragma once
#include <complex>
#include <functional>
#include <span>
#include <vector>

#include "metrics/kernels/fourier_lanes.hpp"
#include "metrics/kernels/plane.hpp"

// Transforms work on strips: eight lines side by side, one in each lane of a vector. A plane of
// strips holds sample p of line l at row(l / 8)[8 p + l % 8], and zeros after the last line.
namespace jdna::quality {

[[nodiscard]] Plane columns_as_strips(const Plane& plane);
[[nodiscard]] Plane rows_as_strips(const Plane& plane);
[[nodiscard]] Plane strips_as_rows(const Plane& strips, int rows);

/// The discrete Fourier transform of lines of one length. A length with a prime factor above 7 goes
/// through Bluestein's convolution, so that none is slow.
class LineTransform {
 public:
  explicit LineTransform(int length);

  [[nodiscard]] int length() const { return length_; }
  [[nodiscard]] Plane work_space() const;

  /// Destroys `in`.
  void apply(ComplexStrip in, ComplexStrip out, Plane& work_space) const;

 private:
  int length_;
  FourierPlan plan_;
  std::vector<std::complex<float>> chirp_;  ///< Empty without Bluestein's method.
  std::vector<std::complex<float>> chirp_spectrum_;
};

/// The two-dimensional transform, with the kernel exp(-2 pi i ...) and no scaling. Rows that go in
/// come out as columns, and the other way round.
class PlaneTransform {
 public:
  /// Writes one strip of one input.
  using Source = std::function<void(int strip, std::size_t plane, ComplexStrip out)>;
  /// Takes the same strip of all results.
  using Sink = std::function<void(int strip, std::span<const ComplexStrip> results)>;

  /// For inputs of `lines` lines, each `length` long.
  PlaneTransform(int lines, int length) : along_(length), across_(lines) {}

  /// Inputs and results pass strip by strip, in any order and on any thread, so that they are made
  /// and used while they are in the cache.
  void apply(std::size_t planes, const Source& source, const Sink& sink) const;

 private:
  LineTransform along_;
  LineTransform across_;
};

}  // namespace jdna::quality
