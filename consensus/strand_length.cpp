#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <map>
#include <span>
#include <utility>

#include "consensus/cluster/cluster.hpp"
#include "consensus/consensus.hpp"
#include "consensus/vote/vote.hpp"

namespace jdna {
namespace {

constexpr std::size_t kClustersAskedForLength = 300;
constexpr std::size_t kReadsAskedForLength = 400'000;

/// How many reads have each length.
class LengthTally {
 public:
  void add(std::string_view bases) {
    if (bases.empty()) return;
    ++counts_[static_cast<int>(bases.size())];
    ++total_;
  }

  /// The longer of two that are equally common, since reads lose bases more often than not.
  [[nodiscard]] int commonest() const {
    const auto found = std::ranges::max_element(
        counts_, {}, [](const auto& entry) { return std::pair(entry.second, entry.first); });
    return found == counts_.end() ? 0 : found->first;
  }

  [[nodiscard]] bool is_clear() const {
    return total_ == 0 || 10 * counts_.at(commonest()) > 6 * total_;
  }

  /// Whether indels could have made these reads of strands of `length_nt`: they spread the lengths
  /// by about the square root of what they shift them.
  [[nodiscard]] bool allows(int length_nt) const {
    if (total_ == 0) return true;
    const int shift_nt = quantile(0.5) - length_nt;
    const double deviation_nt = (quantile(0.8) - quantile(0.2) + 1) / 1.68;
    return is_clear() ? commonest() == length_nt
                      : std::abs(shift_nt) <=
                            std::min(1 + 2 * deviation_nt * deviation_nt, 0.25 * length_nt);
  }

 private:
  [[nodiscard]] int quantile(double share) const {
    auto left = static_cast<std::size_t>(share * static_cast<double>(total_));
    for (const auto& [length_nt, count] : counts_) {
      if (count > left) return length_nt;
      left -= count;
    }
    return 0;
  }

  std::map<int, std::size_t> counts_;
  std::size_t total_ = 0;
};

LengthTally tally_lengths(std::span<const std::vector<Read>> groups) {
  LengthTally lengths;
  for (const std::vector<Read>& group : groups) {
    for (const Read& read : group) lengths.add(read.bases);
  }
  return lengths;
}

int length_of_votes(std::vector<std::vector<ReadView>> clusters) {
  std::ranges::stable_sort(clusters, std::greater{}, &std::vector<ReadView>::size);
  clusters.resize(std::min(clusters.size() / 2 + 1, kClustersAskedForLength));
  LengthTally votes;
  for (const StrandEstimate& strand : vote_consensus(clusters, 0)) votes.add(strand.bases);
  return votes.commonest();
}

}  // namespace

bool lengths_allow(const std::vector<Read>& reads, int length_nt) {
  return tally_lengths({&reads, 1}).allows(length_nt);
}

bool lengths_allow(const std::vector<std::vector<Read>>& groups, int length_nt) {
  return tally_lengths(groups).allows(length_nt);
}

int estimate_strand_length(const std::vector<Read>& reads, int presumed_nt) {
  const LengthTally lengths = tally_lengths({&reads, 1});
  if (lengths.allows(presumed_nt)) return presumed_nt;
  if (lengths.is_clear() || reads.size() > kReadsAskedForLength) return lengths.commonest();
  std::vector<Read> copies;
  for (const Read& read : reads) copies.push_back({.bases = read.bases});
  const int voted_nt =
      length_of_votes(cluster_reads(copies, {.length_nt = lengths.commonest()}).views);
  return voted_nt > 0 ? voted_nt : presumed_nt;
}

int estimate_strand_length(const std::vector<std::vector<Read>>& groups, int presumed_nt) {
  const LengthTally lengths = tally_lengths(groups);
  if (lengths.allows(presumed_nt)) return presumed_nt;
  if (lengths.is_clear()) return lengths.commonest();
  std::vector<std::vector<ReadView>> clusters;
  for (const std::vector<Read>& group : groups) {
    clusters.emplace_back();
    for (const Read& read : group) clusters.back().push_back({read.bases, {}});
  }
  return length_of_votes(std::move(clusters));
}

}  // namespace jdna
