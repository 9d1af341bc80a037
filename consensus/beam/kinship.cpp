#include "consensus/beam/kinship.hpp"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <cstdint>
#include <string>
#include <string_view>

#include "consensus/beam/agreement.hpp"
#include "core/parallel.hpp"

namespace jdna::beam {
namespace {

/// In a larger cluster, reads are often equal by chance.
constexpr std::size_t kMaxKinReads = 200;
constexpr std::size_t kKinGrain = 512;

struct Families {
  std::uint64_t pairs = 0;  ///< Ordered pairs of equal reads that are not the strand.
  std::uint64_t triples = 0;
  std::uint64_t whole_pairs = 0;  ///< Those pairs that have the strand's length.
  std::string_view rival;         ///< The largest family of that length, if any.
};

Families families_of(std::span<const ReadView> reads, std::string_view strand,
                     std::vector<std::string_view>& flawed) {
  flawed.clear();
  for (const ReadView& read : reads) {
    if (read.bases != strand && !read.bases.empty()) flawed.push_back(read.bases);
  }
  std::ranges::sort(flawed);
  Families families;
  std::uint64_t largest = 1;
  for (auto first = flawed.begin(); first != flawed.end();) {
    const auto last =
        std::find_if(first + 1, flawed.end(), [&](auto read) { return read != *first; });
    const auto size = static_cast<std::uint64_t>(last - first);
    families.pairs += size * (size - 1);
    families.triples += size * (size - 1) * (size - 2);
    if (size > 1 && first->size() == strand.size() && first->find('N') == std::string_view::npos) {
      families.whole_pairs += size * (size - 1);
      if (size > largest) families.rival = *first;
      largest = std::max(largest, size);
    }
    first = last;
  }
  return families;
}

struct Kinship {
  double reads_of_molecule = 0;
  double flawed_share = 0;  ///< Of the molecules that have the right length.
  double mean_reads = 0;

  /// The probability that this many reads stem from just this many molecules, 1 or 2.
  [[nodiscard]] double chance_of(int molecules, std::size_t reads) const {
    // Molecules are a Poisson count that is not 0; or they are many, and the reads drew the same.
    const double mean = static_cast<double>(reads) / reads_of_molecule;
    const double few =
        (molecules == 1 ? mean : mean * mean / 2) / std::expm1(std::min(mean, 200.0));
    const double same = std::pow(std::min(0.5, molecules * reads_of_molecule / mean_reads),
                                 static_cast<double>(reads - 1));
    return std::max(few, same);
  }
};

}  // namespace

void allow_for_kinship(std::span<const std::vector<ReadView>> clusters,
                       std::span<StrandEstimate> estimates, std::size_t alternatives) {
  const auto counts = [&](std::size_t index) {
    return clusters[index].size() > 1 && clusters[index].size() <= kMaxKinReads;
  };
  std::vector<std::string_view> rivals(clusters.size());
  std::atomic<std::uint64_t> pairs, triples, whole_pairs, reads, counted;
  parallel_ranges(clusters.size(), kKinGrain, [&](std::size_t begin, std::size_t end) {
    std::vector<std::string_view> scratch;
    Families sum;
    std::uint64_t own_reads = 0;
    std::uint64_t own_clusters = 0;
    for (std::size_t index = begin; index < end; ++index) {
      if (!counts(index)) continue;
      const Families families = families_of(clusters[index], estimates[index].bases, scratch);
      rivals[index] = families.rival;
      sum = {sum.pairs + families.pairs, sum.triples + families.triples,
             sum.whole_pairs + families.whole_pairs};
      own_reads += clusters[index].size();
      ++own_clusters;
    }
    pairs += sum.pairs;
    triples += sum.triples;
    whole_pairs += sum.whole_pairs;
    reads += own_reads;
    counted += own_clusters;
  });
  if (triples == 0 || whole_pairs == 0) return;

  // A Poisson count with mean m makes m^2 pairs and m^3 triples. Only families that are outvoted
  // can be seen, which hides about half.
  const auto ratio = [](std::uint64_t part, std::uint64_t whole) {
    return static_cast<double>(part) / static_cast<double>(whole);
  };
  const double family = ratio(triples, pairs);
  const Kinship kinship = {family, std::min(0.5, 2.0 * ratio(whole_pairs, reads) / family),
                           ratio(reads, counted)};
  parallel_ranges(clusters.size(), kKinGrain, [&](std::size_t begin, std::size_t end) {
    for (std::size_t index = begin; index < end; ++index) {
      if (!counts(index)) continue;
      StrandEstimate& estimate = estimates[index];
      estimate.confidence *=
          1 - kinship.flawed_share * kinship.chance_of(1, clusters[index].size());
      // Of two molecules that differ, either may be the flawed one.
      const double rival_risk = std::min(0.5, kinship.chance_of(2, clusters[index].size()));
      const std::string_view rival = rivals[index];
      if (rival.empty() || rival_risk < 1e-3) continue;
      estimate.confidence *= 1 - rival_risk;
      for (std::size_t at = 0; at < rival.size(); ++at) {
        if (rival[at] != estimate.bases[at])
          estimate.qualities[at] = std::min(estimate.qualities[at], quality_letter(rival_risk));
      }
      std::erase(estimate.alternatives, rival);
      estimate.alternatives.emplace(estimate.alternatives.begin(), rival);
      if (estimate.alternatives.size() > alternatives) estimate.alternatives.pop_back();
    }
  });
}

}  // namespace jdna::beam
