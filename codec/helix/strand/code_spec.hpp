#pragma once
#include <array>
#include <compare>
#include <cstddef>
#include <cstdint>
#include <span>

namespace jdna::helix {

inline constexpr int kMinInsertNt = 32;
inline constexpr int kMaxInsertNt = 1000;
inline constexpr int kMinWordBits = 48;
inline constexpr int kLongestRun = 3;
inline constexpr int kFullLean = 8;

/// The bits of one strand, with room for the longest. Bits past its end are 0.
using Word = std::array<std::uint64_t, 33>;

/// Bases as indexes into `kBases`.
using BaseView = std::span<const std::uint8_t>;

enum class CodeKind {
  kOpen,    ///< As dense as the run limit allows.
  kSealed,  ///< The same, less a check that needs no knowledge of the pool.
  kTree,    ///< Corrects insertions, deletions and substitutions.
};

/// All that turns a word into a strand. It does not depend on the file.
struct CodeSpec {
  CodeKind kind = CodeKind::kOpen;
  int length_nt = 0;  ///< Without primers.
  int max_run = kLongestRun;
  int tree_bits = 0;  ///< The size of a tree code's word; otherwise 0.
  int lean = 0;       ///< A tree code's taste for G and C, in eighths; below 0 for A and T.

  auto operator<=>(const CodeSpec&) const = default;
};

/// The bits a nucleotide that long strands hold under a run limit, to three decimals.
[[nodiscard]] constexpr double capacity_per_nt(int max_run) {
  return max_run == 1 ? 1.585 : max_run == 2 ? 1.923 : 1.982;
}

}  // namespace jdna::helix
