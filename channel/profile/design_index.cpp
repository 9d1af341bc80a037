#include "channel/profile/design_index.hpp"

#include <algorithm>
#include <bit>
#include <numeric>
#include <span>

#include "core/random.hpp"

namespace jdna::channel {
namespace {

constexpr std::uint64_t kMostIndexedKmers = 6'000'000;
constexpr std::uint64_t kFewestKeptOf256 = 48;
constexpr std::uint32_t kCommonKmerEntries = 32;
constexpr std::size_t kMostCandidates = 4;
constexpr int kFarthestDiagonal = 80;
constexpr int kBandMargin = 9;

}  // namespace

struct DesignIndex::Hit {
  /// The design, then a bit for a reverse read, then 16 bits of position in the design.
  std::uint64_t place;
  int diagonal;

  [[nodiscard]] std::uint64_t target() const { return place >> 16; }
  [[nodiscard]] int position() const { return static_cast<std::uint16_t>(place); }
};

template <class Visit>
void DesignIndex::for_each_kmer(std::string_view bases, Visit visit) const {
  const std::uint64_t mask = (std::uint64_t{1} << 2 * k_) - 1;
  std::uint64_t kmer = 0;
  int known = 0;
  int position = -k_;
  for (const char base : bases) {
    ++position;
    const std::uint8_t code = base_code(base);
    known = code == kUnknownBase ? 0 : known + 1;
    kmer = (kmer << 2 | (code & 3U)) & mask;
    if (known < k_) continue;
    const std::uint64_t hash = mix64(kmer + 1);
    if ((hash & 255) < kept_of_256_)
      visit(position, hash >> (64 - bucket_bits_), static_cast<std::uint16_t>(hash >> 8));
  }
}

DesignIndex::DesignIndex(const Pool& pool) {
  std::vector<std::uint32_t> designs;
  std::uint64_t bases = 1;
  for (std::uint32_t design = 0; design < pool.size(); ++design) {
    if (!exact_.emplace(pool[design], design).second) continue;
    designs.push_back(design);
    bases += pool[design].size();
  }
  k_ = std::clamp(static_cast<int>(std::bit_width(bases) + 3) / 2, 9, 14);
  kept_of_256_ = std::clamp<std::uint64_t>(256 * kMostIndexedKmers / bases, kFewestKeptOf256, 256);
  bucket_bits_ = static_cast<int>(std::bit_width(bases * kept_of_256_ / 256 + 1));
  rare_limit_ = static_cast<std::uint32_t>(std::clamp<std::size_t>(designs.size() / 4, 4, 16));

  // A counting sort: each start is raised to its bucket's end, and comes down as that is filled.
  starts_.resize((std::size_t{1} << bucket_bits_) + 1);
  for (const std::uint32_t design : designs)
    for_each_kmer(pool[design], [&](int, std::size_t bucket, std::uint16_t) { ++starts_[bucket]; });
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  entries_.resize(starts_.back());
  for (const std::uint32_t design : designs)
    for_each_kmer(pool[design], [&](int position, std::size_t bucket, std::uint16_t check) {
      entries_[--starts_[bucket]] = {design, static_cast<std::uint16_t>(position), check};
    });
}

std::optional<std::uint32_t> DesignIndex::find_exact(std::string_view bases) const {
  const auto found = exact_.find(bases);
  return found == exact_.end() ? std::nullopt : std::optional(found->second);
}

void DesignIndex::find_hits(std::string_view bases, bool reverse, Kmers kmers,
                            std::vector<Hit>& hits) const {
  struct Lookup {
    std::uint32_t bucket;
    int position;
    std::uint16_t check;
  };
  // In passes, so that the cache misses overlap.
  std::vector<Lookup> lookups;
  lookups.reserve(bases.size());
  for_each_kmer(bases, [&](int position, std::size_t bucket, std::uint16_t check) {
    if (kmers == Kmers::kSomeRare && kept_of_256_ > 128 && position % 3 != 0) return;
    __builtin_prefetch(&starts_[bucket]);
    lookups.push_back({static_cast<std::uint32_t>(bucket), position, check});
  });
  for (const Lookup& lookup : lookups) __builtin_prefetch(entries_.data() + starts_[lookup.bucket]);
  for (const Lookup& lookup : lookups) {
    const std::uint32_t count = starts_[lookup.bucket + 1] - starts_[lookup.bucket];
    if (kmers != Kmers::kAll && count > rare_limit_) continue;
    for (const Entry& entry :
         std::span(entries_).subspan(starts_[lookup.bucket], std::min(count, kCommonKmerEntries)))
      if (entry.check == lookup.check)
        hits.push_back(
            {(std::uint64_t{entry.design} << 1 | (reverse ? 1 : 0)) << 16 | entry.position,
             lookup.position - entry.position});
  }
}

std::vector<Candidate> DesignIndex::candidates(std::string_view read, std::string_view opposite,
                                               Kmers kmers) const {
  std::vector<Hit> hits;
  hits.reserve(2 * read.size());
  find_hits(read, false, kmers, hits);
  find_hits(opposite, true, kmers, hits);
  std::ranges::sort(hits, [](const Hit& left, const Hit& right) {
    return left.place != right.place ? left.place < right.place : left.diagonal < right.diagonal;
  });

  std::vector<Candidate> found;
  int most_shared_nt = 0;
  for (auto first = hits.begin(), end = first; first != hits.end(); first = end) {
    end = std::find_if(first, hits.end(),
                       [&](const Hit& hit) { return hit.target() != first->target(); });
    const int middle = first[(end - first) / 2].diagonal;
    Candidate candidate{static_cast<std::uint32_t>(first->target() / 2),
                        first->target() % 2 == 1,
                        {middle, middle}};
    int covered_until = 0;
    for (const Hit& hit : std::span(first, end)) {
      if (std::abs(hit.diagonal - middle) > kFarthestDiagonal) continue;
      candidate.band.lowest = std::min(candidate.band.lowest, hit.diagonal);
      candidate.band.highest = std::max(candidate.band.highest, hit.diagonal);
      candidate.shared_nt += hit.position() + k_ - std::max(hit.position(), covered_until);
      covered_until = hit.position() + k_;
    }
    // Where few k-mers hit, the read may drift far between them.
    const int margin = candidate.shared_nt < 4 * k_ ? 2 * kBandMargin : kBandMargin;
    candidate.band = {candidate.band.lowest - margin, candidate.band.highest + margin};
    most_shared_nt = std::max(most_shared_nt, candidate.shared_nt);
    if (candidate.shared_nt >= most_shared_nt - k_) found.push_back(candidate);
  }
  std::erase_if(
      found, [&](const Candidate& candidate) { return candidate.shared_nt < most_shared_nt - k_; });
  std::ranges::stable_sort(found, std::greater(), &Candidate::shared_nt);
  if (found.size() > kMostCandidates) found.resize(kMostCandidates);
  return found;
}

}  // namespace jdna::channel
