#pragma once
#include <span>

// The inner loops of the metrics. Each does the same operations in the same order on every
// instruction set, so that all give the same bits.
namespace jdna::quality {

/// Whether Highway has chosen AVX2 on this processor.
[[nodiscard]] bool uses_avx2();

/// out[i] = the sum over k of taps[k] * rows[k][i], for an odd number of symmetric taps. With rows
/// that lie below each other this filters columns; with one row shifted by k it filters that row.
void symmetric_sum(std::span<const float> taps, const float* const* rows, float* out, int count);
void symmetric_sum(std::span<const double> taps, const double* const* rows, double* out, int count);

/// The sum of a[i] * b[i].
[[nodiscard]] double dot_product(const float* a, const float* b, int count);

[[nodiscard]] double sum_of(const float* values, int count);

}  // namespace jdna::quality
