#pragma once
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace jdna {

// These run Edlib on upper-case sequences, and are safe to call from any thread. N matches only
// N, so it costs one edit against a strand or a primer.

/// Levenshtein distance, or nullopt above `max_edits`. ACGT against AGT gives 1.
[[nodiscard]] std::optional<int> edit_distance(std::string_view a, std::string_view b,
                                               int max_edits);

/// A cheapest way from `from` to `to`, one letter a step: = for a match, X for a substitution, D
/// for a base that `to` lacks and I for one that it adds. ACGT to AGT gives =D==.
[[nodiscard]] std::string edit_path(std::string_view from, std::string_view to);

enum class Anchor { kTextStart, kAnywhere };

struct PatternEnds {
  int edits = 0;
  std::vector<int> ends;  ///< Rising; each is one past the last base of an equally good match.
};

/// Where the whole of `pattern` fits `text` best, or nullopt above `max_edits`.
/// ACG in TTACGT, anywhere, gives no edits and the end 5.
[[nodiscard]] std::optional<PatternEnds> find_pattern_ends(std::string_view pattern,
                                                           std::string_view text, Anchor anchor,
                                                           int max_edits);

struct Placement {
  int edits = 0;
  int begin = 0;
  int end = 0;
};

/// The stretch of `whole` that `part` fits best, or nullopt above `max_edits`.
[[nodiscard]] std::optional<Placement> place_within(std::string_view part, std::string_view whole,
                                                    int max_edits);

}  // namespace jdna
