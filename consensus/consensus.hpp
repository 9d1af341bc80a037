#pragma once
#include <cstdint>
#include <vector>

#include "consensus/consensus_options.hpp"
#include "core/sequence.hpp"
#include "core/strand_estimate.hpp"
#include "core/strand_prior.hpp"

namespace jdna {

/// What was ordered, which a laboratory knows too.
struct ConsensusTarget {
  int length_nt = 200;                 ///< Of a strand without its primers.
  bool reads_are_forward = false;      ///< True once primers have told the selector.
  const StrandPrior* prior = nullptr;  ///< What the codec guarantees, if anything.
};

struct Consensus {
  std::vector<StrandEstimate> strands;        ///< One a cluster, whatever the order of the reads.
  std::vector<std::int32_t> cluster_of_read;  ///< An index into `strands`, or -1 for none.
};

/// Throws DataError for a model file that cannot be used.
void check_consensus_options(const ConsensusOptions& options);

/// Clusters reads that come in any order, and estimates each cluster's strand. The reads
/// are worked on in place, so move them in where memory matters.
[[nodiscard]] Consensus find_consensus(std::vector<Read> reads, const ConsensusTarget& target,
                                       const ConsensusOptions& options);

/// One estimate for each given group, in order; one without bases for an empty group.
[[nodiscard]] std::vector<StrandEstimate> consensus_of_groups(
    const std::vector<std::vector<Read>>& groups, const ConsensusTarget& target,
    const ConsensusOptions& options);

/// Whether indels could have given the reads their lengths, from strands of `length_nt`.
[[nodiscard]] bool lengths_allow(const std::vector<Read>& reads, int length_nt);
[[nodiscard]] bool lengths_allow(const std::vector<std::vector<Read>>& groups, int length_nt);

/// `presumed_nt` if the lengths allow it, and otherwise the length that most strands seem to have.
[[nodiscard]] int estimate_strand_length(const std::vector<Read>& reads, int presumed_nt);
[[nodiscard]] int estimate_strand_length(const std::vector<std::vector<Read>>& groups,
                                         int presumed_nt);

}  // namespace jdna
