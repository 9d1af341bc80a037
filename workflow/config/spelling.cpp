#include "workflow/config/spelling.hpp"

#include <edlib.h>

#include <algorithm>
#include <utility>

namespace jdna {
namespace {

int spelling_distance(std::string_view word, std::string_view within, EdlibAlignMode mode) {
  EdlibAlignResult result = edlibAlign(
      word.data(), static_cast<int>(word.size()), within.data(), static_cast<int>(within.size()),
      edlibNewAlignConfig(-1, mode, EDLIB_TASK_DISTANCE, nullptr, 0));
  const int distance = result.editDistance;
  edlibFreeAlignResult(result);
  return distance;
}

std::string_view last_dotted_part(std::string_view name) {
  return name.substr(name.rfind('.') + 1);
}

}  // namespace

std::string nearest_word(std::string_view word, std::span<const std::string> candidates) {
  word = word.substr(0, 200);
  const auto cost = [word](const std::string& candidate) {
    // Looking for one name inside the other finds length_nt for length, and deletion for
    // deletion_rate.
    const std::string_view ours = last_dotted_part(word);
    const std::string_view theirs = last_dotted_part(candidate);
    const int inside = spelling_distance(ours, theirs, EDLIB_MODE_HW);
    const int around = spelling_distance(theirs, ours, EDLIB_MODE_HW);
    // A name that was only left unfinished comes before all others.
    return std::pair(!candidate.starts_with(word),
                     spelling_distance(word, candidate, EDLIB_MODE_NW) +
                         5 * (theirs.size() >= 5 ? std::min(inside, around) : inside));
  };
  const auto best = std::ranges::min_element(candidates, {}, cost);
  return best == candidates.end() ? "" : *best;
}

}  // namespace jdna
