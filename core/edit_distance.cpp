#include "core/edit_distance.hpp"

#include <edlib.h>

#include <algorithm>

namespace jdna {
namespace {

/// One call of Edlib, which owns its result. Neither sequence may be empty.
class EdlibCall {
 public:
  EdlibCall(std::string_view query, std::string_view target, int max_edits, EdlibAlignMode mode,
            EdlibAlignTask task = EDLIB_TASK_DISTANCE)
      : result_(edlibAlign(query.data(), static_cast<int>(query.size()), target.data(),
                           static_cast<int>(target.size()),
                           edlibNewAlignConfig(max_edits, mode, task, nullptr, 0))) {}
  ~EdlibCall() { edlibFreeAlignResult(result_); }
  EdlibCall(const EdlibCall&) = delete;
  EdlibCall& operator=(const EdlibCall&) = delete;

  [[nodiscard]] bool found() const { return result_.editDistance >= 0; }
  const EdlibAlignResult* operator->() const { return &result_; }

 private:
  EdlibAlignResult result_;
};

}  // namespace

std::optional<int> edit_distance(std::string_view a, std::string_view b, int max_edits) {
  if (max_edits < 0) return std::nullopt;
  if (a.empty() || b.empty()) {
    const int edits = static_cast<int>(a.size() + b.size());
    return edits <= max_edits ? std::optional(edits) : std::nullopt;
  }
  const EdlibCall call(a, b, max_edits, EDLIB_MODE_NW);
  return call.found() ? std::optional(call->editDistance) : std::nullopt;
}

std::string edit_path(std::string_view from, std::string_view to) {
  if (from.empty() || to.empty()) return std::string(from.size(), 'D').append(to.size(), 'I');
  const EdlibCall call(to, from, -1, EDLIB_MODE_NW, EDLIB_TASK_PATH);
  std::string path(static_cast<std::size_t>(call->alignmentLength), '=');
  std::transform(call->alignment, call->alignment + call->alignmentLength, path.begin(),
                 [](unsigned char operation) { return "=IDX"[operation]; });
  return path;
}

std::optional<PatternEnds> find_pattern_ends(std::string_view pattern, std::string_view text,
                                             Anchor anchor, int max_edits) {
  if (pattern.empty() || text.empty() || max_edits < 0) {
    const int edits = static_cast<int>(pattern.size());
    return edits <= max_edits ? std::optional(PatternEnds{edits, {0}}) : std::nullopt;
  }
  const EdlibCall call(pattern, text, max_edits,
                       anchor == Anchor::kTextStart ? EDLIB_MODE_SHW : EDLIB_MODE_HW);
  if (!call.found()) return std::nullopt;
  PatternEnds match{call->editDistance,
                    {call->endLocations, call->endLocations + call->numLocations}};
  for (int& end : match.ends) ++end;
  return match;
}

std::optional<Placement> place_within(std::string_view part, std::string_view whole,
                                      int max_edits) {
  if (part.empty() || whole.empty() || max_edits < 0) {
    const int edits = static_cast<int>(part.size());
    return edits <= max_edits ? std::optional(Placement{.edits = edits}) : std::nullopt;
  }
  const EdlibCall call(part, whole, max_edits, EDLIB_MODE_HW, EDLIB_TASK_LOC);
  if (!call.found()) return std::nullopt;
  const int last = call->numLocations - 1;
  const int end = call->endLocations[last] + 1;
  return Placement{call->editDistance, std::clamp(call->startLocations[last], 0, end), end};
}

}  // namespace jdna
