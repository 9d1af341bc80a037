#pragma once
#include <cstdint>
#include <optional>
#include <span>
#include <string>

#include "codec/coders/alphabet.hpp"

namespace jdna {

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

/// One nucleotide a trit, starting as if after G. 2, 2, 0 gives CGA.
[[nodiscard]] std::string goldman_encode(std::span<const std::uint8_t> trits);

}  // namespace jdna
