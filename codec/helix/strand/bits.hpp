#pragma once
#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>

namespace jdna::helix {

// Strings of bits are kept in 64-bit limbs: bit k is bit k % 64 of limb k / 64.
using Limbs = std::span<std::uint64_t>;
using LimbView = std::span<const std::uint64_t>;

[[nodiscard]] constexpr std::size_t limbs_for(std::size_t bits) { return (bits + 63) / 64; }

/// `count` ones, from 0 to 64.
[[nodiscard]] constexpr std::uint64_t low_ones(std::size_t count) {
  return count >= 64 ? ~std::uint64_t{0} : (std::uint64_t{1} << count) - 1;
}

/// The number in the `count` bits (1 to 64) from `first` on.
[[nodiscard]] inline std::uint64_t get_bits(LimbView limbs, std::size_t first, std::size_t count) {
  const std::size_t shift = first % 64;
  std::uint64_t value = limbs[first / 64] >> shift;
  if (shift + count > 64) value |= limbs[first / 64 + 1] << (64 - shift);
  return value & low_ones(count);
}

/// The inverse of `get_bits`; `value` must fit.
inline void set_bits(Limbs limbs, std::size_t first, std::size_t count, std::uint64_t value) {
  const std::size_t shift = first % 64;
  std::uint64_t& low = limbs[first / 64];
  low = (low & ~(low_ones(count) << shift)) | value << shift;
  if (shift + count <= 64) return;
  std::uint64_t& high = limbs[first / 64 + 1];
  high = (high & ~low_ones(shift + count - 64)) | value >> (64 - shift);
}

inline void copy_bits(LimbView from, std::size_t from_bit, Limbs to, std::size_t to_bit,
                      std::size_t count) {
  for (std::size_t done = 0; done < count; done += 64) {
    const std::size_t piece = std::min<std::size_t>(64, count - done);
    set_bits(to, to_bit + done, piece, get_bits(from, from_bit + done, piece));
  }
}

}  // namespace jdna::helix
