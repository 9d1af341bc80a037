#pragma once
#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "consensus/beam/beam.hpp"
#include "core/sequence.hpp"

namespace jdna {

struct ClusterRules {
  int length_nt = 200;
  bool oriented = false;  ///< Whether all reads are known to be forward.
  int min_reads = 1;      ///< Smaller clusters are left out.
  int max_views = 128;
};

struct Clusters {
  /// A fair sample of each cluster's reads, turned as most of them came. Largest cluster first.
  std::vector<std::vector<ReadView>> views;
  /// Where reads are copies of a few faulty molecules, `views` holds only some of those that are
  /// equal, and this a sample that is not thinned. Otherwise it is empty.
  std::vector<std::vector<ReadView>> unthinned;
  std::vector<int> sizes;
  /// Where a cluster was assembled from pieces, the result. It is also that cluster's last view, so
  /// that the pieces can be placed on it.
  std::vector<std::unique_ptr<std::string>> assemblies;
  std::vector<std::int32_t> cluster_of_read;  ///< -1 for none.
};

/// Groups the copies of each strand, by thresholds that follow from the reads' own noise. Neither
/// the order of the reads nor the number of threads changes the clusters. The views point into
/// `reads`, some of which are turned round.
[[nodiscard]] Clusters cluster_reads(std::vector<Read>& reads, const ClusterRules& rules);

}  // namespace jdna
