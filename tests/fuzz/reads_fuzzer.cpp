#include <cstddef>
#include <cstdint>
#include <vector>

#include "consensus/consensus.hpp"
#include "selector/selector.hpp"

// Each byte is a base, or ends a read, or starts one as a copy of the last; the first is the
// layout.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using jdna::Read;
  if (size == 0) return 0;
  std::vector<Read> reads(1);
  for (std::size_t at = 1; at < size; ++at) {
    if (data[at] < 240) {
      reads.back().bases += "ACGTACGTACGTACGN"[data[at] % 16];
    } else {
      reads.push_back({.bases = reads.back().bases.substr(0, std::size_t{8} * (data[at] - 240U))});
    }
  }
  const jdna::Primers primers =
      data[0] % 2 == 0 ? jdna::Primers{} : jdna::Primers{"ACGTTGCA", "GGATCCAT"};
  const jdna::SelectorTarget target{.strand = {20 + data[0] / 2, primers}};
  jdna::SelectorReport report;
  static_cast<void>(select_reads(reads, {}, target, {}, report));
  static_cast<void>(select_reads(reads, {reads.rbegin(), reads.rend()}, target, {}, report));
  static_cast<void>(find_consensus(reads, {target.strand.insert_nt(), !primers.empty()},
                                   {.method = jdna::ConsensusMethod::kVote}));
  return 0;
}
