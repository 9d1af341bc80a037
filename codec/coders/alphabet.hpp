#pragma once
#include <array>
#include <cstdint>
#include <string_view>

#include "core/sequence.hpp"

namespace jdna {

/// The order of nucleotides in the anchors' rotations and codebooks. It is not that of `kBases`.
inline constexpr std::string_view kAnchorBases = "ATCG";

inline constexpr std::array<std::uint8_t, 256> kAnchorRanks = [] {
  std::array<std::uint8_t, 256> ranks{};
  ranks.fill(kUnknownBase);
  for (std::uint8_t rank = 0; rank < 4; ++rank)
    ranks[static_cast<std::uint8_t>(kAnchorBases[rank])] = rank;
  return ranks;
}();

/// The index of `base` in `kAnchorBases`; else `kUnknownBase`.
[[nodiscard]] constexpr std::uint8_t anchor_rank(char base) {
  return kAnchorRanks[static_cast<std::uint8_t>(base)];
}

}  // namespace jdna
