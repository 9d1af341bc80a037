#pragma once
#include <cstddef>
#include <string_view>

/// What the biochemical constraints measure on a strand of upper-case ACGT. Positions count from 0.
namespace jdna {

inline constexpr std::size_t kShortestPatternNt = 3;
inline constexpr std::size_t kLongestPatternNt = 5;
inline constexpr std::size_t kShortestLoopNt = 3;
/// Hairpins are sought up to this length from end to end, far more than any strand that is ordered.
inline constexpr std::size_t kLongestHairpinNt = 2000;

/// Whole copies of a pattern, one after the other.
struct Repeat {
  std::size_t start = 0;
  std::size_t pattern_nt = 0;
  int copies = 0;
};

/// `stem_nt` bases from `start` pair, A with T and C with G, with those that end before `end`.
struct Hairpin {
  std::size_t start = 0;
  std::size_t end = 0;
  int stem_nt = 0;
};

/// 0 for an empty strand.
[[nodiscard]] double gc_fraction(std::string_view strand);

/// The first of the longest homopolymer runs: ACCCG gives 3 copies from 1.
[[nodiscard]] Repeat longest_run(std::string_view strand);

/// The pattern of 3 to 5 nt with the most copies; of equals, the shortest and then the first.
[[nodiscard]] Repeat most_repeated_pattern(std::string_view strand);

/// The longest stem without mismatches around a loop of 3 nt or more: GGCAAAGCC has one of 3.
[[nodiscard]] Hairpin longest_hairpin(std::string_view strand);

}  // namespace jdna
