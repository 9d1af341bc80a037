#pragma once
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "codec/coders/alphabet.hpp"

namespace jdna {

/// The nucleotide that a rotation takes to stand before its first one.
inline constexpr char kGoldmanStart = 'G';

/// The rotating code of Goldman et al. (2013): a trit picks one of A, T, C, G without `previous`,
/// so that no nucleotide follows itself. After T, the trits 0, 1, 2 are A, C, G.
[[nodiscard]] constexpr char goldman_base(char previous, std::uint8_t trit) {
  return kAnchorBases[trit < anchor_rank(previous) ? trit : trit + 1U];
}

/// The inverse of `goldman_base`; nullopt where `base` repeats `previous` or either is unknown.
[[nodiscard]] constexpr std::optional<std::uint8_t> goldman_trit(char previous, char base) {
  const std::uint8_t before = anchor_rank(previous);
  const std::uint8_t rank = anchor_rank(base);
  if (rank == before || rank == kUnknownBase || before == kUnknownBase) return std::nullopt;
  return static_cast<std::uint8_t>(rank < before ? rank : rank - 1);
}

/// One nucleotide a trit. 2, 2, 0 gives CGA.
[[nodiscard]] std::string goldman_encode(std::span<const std::uint8_t> trits,
                                         char previous = kGoldmanStart);

/// The inverse of `goldman_encode`; nullopt for bases that it cannot have written.
[[nodiscard]] std::optional<std::vector<std::uint8_t>> goldman_decode(
    std::string_view bases, char previous = kGoldmanStart);

}  // namespace jdna
