#pragma once
#include "selector/fate.hpp"
#include "selector/selector.hpp"

namespace jdna::selector {

/// Judges a read that has lost its primers and adapters, by the first filter that it fails.
[[nodiscard]] Fate apply_filters(const Read& read, const SelectorTarget& target,
                                 const SelectorOptions& options);

[[nodiscard]] int shortest_kept_nt(const SelectorTarget& target, const SelectorOptions& options);

}  // namespace jdna::selector
