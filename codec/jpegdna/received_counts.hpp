#pragma once
#include <bitset>
#include <span>
#include <vector>

#include "codec/coders/coefficient_coder.hpp"
#include "codec/jpegdna/info.hpp"
#include "codec/jpegdna/strands/content.hpp"

namespace jdna::jpegdna {

inline constexpr std::size_t kPlaneSymbols = kDcSymbols + kAcSymbols;
using SymbolSet = std::bitset<kPlaneSymbols>;

/// The DC counts and then the AC counts, as one list.
template <class Counts>
[[nodiscard]] auto& count_at(Counts& counts, std::size_t symbol) {
  return symbol < kDcSymbols ? counts.dc[symbol] : counts.ac[symbol - kDcSymbols];
}

/// What the count strands tell of one plane. Symbols are numbered as for `count_at`.
struct ReceivedCounts {
  SymbolCounts counts;
  SymbolSet doubtful;                 ///< From a strand that is damaged or missing.
  SymbolSet unknown;                  ///< Those of them for which there is no value at all.
  std::vector<SymbolCounts> repairs;  ///< What one edit of a damaged strand would make of them.
};

/// The counts of symbols that cannot occur are 0, whatever became of their words.
[[nodiscard]] std::vector<ReceivedCounts> read_counts(const Content& dc, const Content& ac,
                                                      const Info& info,
                                                      std::span<const PlaneShape> planes);

}  // namespace jdna::jpegdna
