#include "core/strand_features.hpp"

#include <algorithm>
#include <cstdint>
#include <vector>

#include "core/sequence.hpp"

namespace jdna {
namespace {

Repeat most_copies_of_length(std::string_view strand, std::size_t pattern_nt) {
  if (strand.size() < pattern_nt) return {};
  Repeat best{.pattern_nt = pattern_nt, .copies = 1};
  std::size_t streak = 0;
  std::size_t streak_to_beat = pattern_nt;
  for (std::size_t at = pattern_nt; at < strand.size(); ++at) {
    streak = (streak + 1) * static_cast<std::size_t>(strand[at] == strand[at - pattern_nt]);
    if (streak < streak_to_beat) continue;
    best.start = at + 1 - streak - pattern_nt;
    ++best.copies;
    streak_to_beat += pattern_nt;
  }
  return best;
}

/// Adds one pair to each stem, or ends it, and returns the longest. The compiler vectorises this.
std::int16_t grow_stems(const std::int16_t* bases, const std::int16_t* partners, std::size_t count,
                        std::int16_t* __restrict stems) {
  std::int16_t longest = 0;
  for (std::size_t at = 0; at < count; ++at) {
    const auto grown = static_cast<std::int16_t>(stems[at] + 1);
    stems[at] = bases[at] == partners[at] ? grown : std::int16_t{0};
    longest = std::max(longest, stems[at]);
  }
  return longest;
}

}  // namespace

double gc_fraction(std::string_view strand) {
  std::uint32_t count = 0;
  for (const char base : strand) count += static_cast<std::uint8_t>((base | 4) == 'G');  // Or C.
  return strand.empty() ? 0.0 : count / static_cast<double>(strand.size());
}

Repeat longest_run(std::string_view strand) { return most_copies_of_length(strand, 1); }

Repeat most_repeated_pattern(std::string_view strand) {
  Repeat best;
  for (std::size_t pattern_nt = kShortestPatternNt; pattern_nt <= kLongestPatternNt; ++pattern_nt) {
    const Repeat found = most_copies_of_length(strand, pattern_nt);
    if (found.copies > best.copies) best = found;
  }
  return best;
}

// Stems grow outwards from their loops. Each has its place by its centre, which lies on a base for
// an even span and between two for an odd one.
Hairpin longest_hairpin(std::string_view strand) {
  const std::size_t size = strand.size();
  std::vector<std::int16_t> bases(size);
  std::vector<std::int16_t> complements(size);
  std::vector<std::int16_t> stems_by_centre(2 * size);
  for (std::size_t at = 0; at < size; ++at) {
    bases[at] = base_code(strand[at]);
    complements[at] = static_cast<std::int16_t>(3 - bases[at]);
  }
  Hairpin best;
  for (std::size_t span = kShortestLoopNt + 1; span < std::min(size, kLongestHairpinNt); ++span) {
    std::int16_t* stems = &stems_by_centre[span % 2 * size + span / 2];
    const std::int16_t longest = grow_stems(bases.data(), &complements[span], size - span, stems);
    if (longest <= best.stem_nt) continue;
    const auto start =
        static_cast<std::size_t>(std::find(stems, stems + size - span, longest) - stems);
    best = {.start = start, .end = start + span + 1, .stem_nt = longest};
  }
  return best;
}

}  // namespace jdna
