#pragma once
#include <cstdint>

#include "core/image.hpp"
#include "metrics/kernels/plane.hpp"

namespace jdna::quality {

inline constexpr float kPeak = 1023;
/// Brings 10-bit samples to the scale of 0 to 255 on which several metrics are defined.
inline constexpr double kToEightBits = 255.0 / 1023.0;

/// Rounds 0..255 to 0..1023, which is not a shift by two.
[[nodiscard]] constexpr int widened(std::uint8_t sample) { return (1023 * sample + 127) / 255; }

/// A picture as the metrics see it: 10-bit Y, U and V after BT.709, full range, 4:4:4.
struct Picture {
  /// Gives the very integers of the JPEG AI quality assessment framework.
  explicit Picture(const Image& image);

  const Image* rgb;  ///< A `Measure` must not keep the reference's.
  Plane y;           ///< Whole numbers.
  Grid<std::int16_t> u;
  Grid<std::int16_t> v;
};

}  // namespace jdna::quality
