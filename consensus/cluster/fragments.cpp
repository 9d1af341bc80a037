#include "consensus/cluster/fragments.hpp"

#include <algorithm>
#include <iterator>

#include "core/parallel.hpp"

namespace jdna::cluster {
namespace {

/// For each query, the nearest of the groups; with `earlier_only`, of those before its own place.
std::vector<std::optional<Match>> match_fragments(const ReadSet& reads, const Noise& noise,
                                                  std::span<const SequenceId> ids,
                                                  std::span<const Group> groups,
                                                  bool earlier_only) {
  const Matcher matcher = match_drafts(reads, noise, groups, true);
  const double allowed = std::clamp(1.5 * noise.pair_edits / noise.usual_nt, 0.15, 0.28);
  std::vector<std::optional<Match>> matches(ids.size());
  parallel_ranges(ids.size(), kQueriesPerTask, [&](std::size_t begin, std::size_t end) {
    for (std::size_t at = begin; at < end; ++at) {
      // A short piece fits somewhere by chance, so its first bases buy it no edits.
      const int compared_nt = std::min(reads.length_nt(ids[at]), noise.usual_nt) - 12;
      matches[at] =
          matcher.nearest(reads.bases(ids[at]),
                          {.max_edits = static_cast<int>(allowed * std::max(compared_nt, 0)),
                           .before = earlier_only ? static_cast<std::uint32_t>(at) : kNoTarget,
                           .partial = true});
    }
  });
  return matches;
}

}  // namespace

void place_fragments(ReadSet& reads, const Noise& noise, std::vector<Group>& groups) {
  if (noise.partial.empty()) return;
  const auto matches = match_fragments(reads, noise, noise.partial, groups, false);
  std::vector<SequenceId> homeless;
  for (std::size_t at = 0; at < matches.size(); ++at) {
    const SequenceId id = noise.partial[at];
    if (matches[at]) {
      if (matches[at]->turned) reads.turn(id);
      groups[matches[at]->target].add(reads, id);
    } else {
      homeless.push_back(id);
    }
  }
  std::ranges::stable_sort(homeless, std::greater{},
                           [&](SequenceId id) { return reads.length_nt(id); });
  std::vector<Group> own;
  for (const SequenceId id : homeless) own.push_back(Group::of(reads, id));
  follow_links(reads, match_fragments(reads, noise, homeless, own, true), own);
  std::erase_if(own, [&](const Group& group) {
    return 2 * static_cast<int>(group.draft.size()) < reads.strand_nt();
  });
  std::ranges::move(own, std::back_inserter(groups));
}

}  // namespace jdna::cluster
