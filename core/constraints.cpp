#include "core/constraints.hpp"

#include <algorithm>
#include <atomic>
#include <cstring>

#include "core/parallel.hpp"
#include "core/strand_features.hpp"

namespace jdna {
namespace {

/// Whether `count` bases in a row each equal the base `period` places on. Any such streak holds one
/// of the blocks that are probed, so that few places need a closer look.
template <std::size_t kBlock>
bool has_streak_in_blocks(std::string_view strand, std::size_t period, std::size_t count) {
  const char* later = strand.data() + period;
  const std::size_t size = strand.size() - period;
  for (std::size_t at = 0; at + kBlock <= size; at += count - kBlock + 1) {
    if (std::memcmp(&strand[at], later + at, kBlock) != 0) continue;
    std::size_t begin = at;
    std::size_t end = at + kBlock;
    while (begin > 0 && strand[begin - 1] == later[begin - 1]) --begin;
    while (end < size && strand[end] == later[end]) ++end;
    if (end - begin >= count) return true;
  }
  return false;
}

bool has_more_copies(std::string_view strand, std::size_t period, int max_copies) {
  const std::size_t count = period * static_cast<std::size_t>(std::max(max_copies, 0));
  if (strand.size() < count + period) return false;
  if (count == 0) return true;
  if (count >= 4) return has_streak_in_blocks<4>(strand, period, count);
  return count == 3 ? has_streak_in_blocks<3>(strand, period, count)
                    : has_streak_in_blocks<1>(strand, period, count);
}

}  // namespace

Violations violations_of(std::string_view strand, const Constraints& constraints) {
  constexpr double kRoundingSlack = 1e-12;
  const double gc = gc_fraction(strand);
  Violations found{
      .length = std::ssize(strand) < constraints.min_length_nt ||
                std::ssize(strand) > constraints.max_length_nt,
      .run = has_more_copies(strand, 1, constraints.max_run),
      .gc = gc < constraints.gc_min - kRoundingSlack || gc > constraints.gc_max + kRoundingSlack,
      .hairpin = constraints.max_hairpin_stem_nt &&
                 longest_hairpin(strand).stem_nt > *constraints.max_hairpin_stem_nt};
  for (std::size_t period = kShortestPatternNt; period <= kLongestPatternNt; ++period)
    found.repeat = found.repeat || has_more_copies(strand, period, constraints.max_repeats);
  return found;
}

bool complies(std::string_view strand, const Constraints& constraints) {
  return !violations_of(strand, constraints).any();
}

std::size_t count_violating_strands(const Pool& pool, const Constraints& constraints) {
  std::atomic<std::size_t> total = 0;
  parallel_ranges(pool.size(), 2048, [&](std::size_t begin, std::size_t end) {
    std::size_t count = 0;
    for (std::size_t index = begin; index < end; ++index)
      if (!complies(pool[index], constraints)) ++count;
    total += count;
  });
  return total;
}

}  // namespace jdna
