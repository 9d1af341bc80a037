#pragma once
#include <string>
#include <vector>

#include "core/constraints.hpp"
#include "core/sequence.hpp"
#include "core/strand_layout.hpp"
#include "core/strand_prior.hpp"
#include "core/tally.hpp"
#include "selector/selector_options.hpp"

namespace jdna {

/// What was ordered, which a laboratory knows too.
struct SelectorTarget {
  StrandLayout strand;
  Constraints constraints;             ///< For the optional filter.
  const StrandPrior* prior = nullptr;  ///< For the optional filter.
};

struct SelectorReport {
  std::uint64_t reads = 0;  ///< A pair counts once.
  std::uint64_t kept = 0;
  Tally dropped;  ///< By reason; adds up to `reads - kept`.
};

/// Returns the reads worth keeping, in their order, turned forward and without primers, and adds to
/// `report`. `mates` is empty or holds each read's mate. A read's fate depends on that read alone,
/// so batches may be cut anywhere.
[[nodiscard]] std::vector<Read> select_reads(std::vector<Read> reads, std::vector<Read> mates,
                                             const SelectorTarget& target,
                                             const SelectorOptions& options,
                                             SelectorReport& report);

/// Where nearly everything was dropped: why, and what to try. Otherwise empty.
[[nodiscard]] std::string selector_advice(const SelectorReport& report,
                                          const SelectorTarget& target);

}  // namespace jdna
