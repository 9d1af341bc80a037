#pragma once
#include <complex>
#include <vector>

namespace jdna::quality {

inline constexpr int kStripLines = 8;

/// Eight complex lines: sample p of line l is at index 8 p + l. Aligned to 32 bytes.
struct ComplexStrip {
  float* real = nullptr;
  float* imaginary = nullptr;
};

struct FourierPlan {
  int length = 0;
  std::vector<int> radices;                ///< Each 2, 3, 4, 5 or 7; their product is `length`.
  std::vector<std::complex<float>> roots;  ///< exp(-2 pi i k / length)
  std::vector<int> order;                  ///< Where `transform_strip` leaves frequency k.
};

/// In place, by decimation in frequency.
void transform_strip(const FourierPlan& plan, ComplexStrip strip);

/// Transposes `count` blocks of 8x8, which lie `stride` apart, into one run.
void transpose_blocks(const float* in, int stride, int count, float* out);

}  // namespace jdna::quality
