#pragma once
#include <cstdint>
#include <span>

// Chroma sampling without a filter, as the Benchmark Codec does it. `step` is 1, 2 or 4.

namespace jdna {

/// Keeps samples 0, step, 2 * step, ... of `row`, until `kept` is full.
void decimate_row(const std::uint8_t* row, std::size_t step, std::span<std::uint8_t> kept);

/// Writes each of `kept` to `row`, `step` times.
void replicate_row(std::span<const std::uint8_t> kept, std::size_t step, std::uint8_t* row);

}  // namespace jdna
