#include "codec/transforms/sampler.hpp"

namespace jdna {
namespace {

// With the step known at compile time, the compiler vectorises both loops.
template <std::size_t Step>
void decimate_by(const std::uint8_t* row, std::span<std::uint8_t> kept) {
  for (std::size_t x = 0; x < kept.size(); ++x) kept[x] = row[x * Step];
}

template <std::size_t Step>
void replicate_by(std::span<const std::uint8_t> kept, std::uint8_t* row) {
  for (const std::uint8_t sample : kept) {
    for (std::size_t copy = 0; copy < Step; ++copy) *row++ = sample;
  }
}

}  // namespace

void decimate_row(const std::uint8_t* row, std::size_t step, std::span<std::uint8_t> kept) {
  (step == 1 ? decimate_by<1> : step == 2 ? decimate_by<2> : decimate_by<4>)(row, kept);
}

void replicate_row(std::span<const std::uint8_t> kept, std::size_t step, std::uint8_t* row) {
  (step == 1 ? replicate_by<1> : step == 2 ? replicate_by<2> : replicate_by<4>)(kept, row);
}

}  // namespace jdna
