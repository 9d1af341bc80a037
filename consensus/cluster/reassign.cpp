#include "consensus/cluster/reassign.hpp"

#include <algorithm>
#include <cmath>
#include <string>
#include <unordered_map>

#include "core/parallel.hpp"

namespace jdna::cluster {
namespace {

struct Doubt {
  SequenceId id;
  std::uint32_t group;
  std::optional<Match> better;
};

/// Looks among the groups `rivals` for a draft nearer to each read than its own, and moves it
/// there.
void move_to_nearer(ReadSet& reads, const Matcher& matcher, std::span<const std::uint32_t> rivals,
                    std::vector<Doubt> doubts, std::span<const std::uint16_t> misfits,
                    std::vector<Group>& groups) {
  parallel_ranges(doubts.size(), kQueriesPerTask, [&](std::size_t begin, std::size_t end) {
    for (Doubt& doubt : std::span(doubts).subspan(begin, end - begin)) {
      doubt.better = matcher.nearest(reads.bases(doubt.id), {.max_edits = misfits[doubt.id] - 1});
      if (doubt.better && rivals[doubt.better->target] == doubt.group) doubt.better.reset();
      if (doubt.better && doubt.better->turned) reads.turn(doubt.id);
    }
  });
  std::erase_if(doubts, [](const Doubt& doubt) { return !doubt.better; });
  std::vector<bool> leaves(reads.size(), false);
  for (const Doubt& doubt : doubts) {
    leaves[doubt.id] = true;
    groups[doubt.group].reads -= reads.copies(doubt.id);
    groups[doubt.group].stale = true;
  }
  for (Group& group : groups) {
    if (group.stale) std::erase_if(group.members, [&](SequenceId id) { return leaves[id]; });
  }
  for (const Doubt& doubt : doubts) groups[rivals[doubt.better->target]].add(reads, doubt.id);
}

void join_equal_drafts(ReadSet& reads, std::vector<Group>& groups) {
  std::unordered_map<std::string_view, std::uint32_t> first_with;
  std::vector<std::optional<Match>> links(groups.size());
  std::string opposite;
  for (std::uint32_t index = 0; index < groups.size(); ++index) {
    if (!groups[index].crowded) continue;
    if (!reads.oriented()) {
      write_opposite(groups[index].draft, opposite);
      if (const auto found = first_with.find(opposite); found != first_with.end()) {
        links[index] = Match{found->second, 0, true};
        continue;
      }
    }
    const auto [found, is_new] = first_with.emplace(groups[index].draft, index);
    if (!is_new) links[index] = Match{found->second, 0, false};
  }
  follow_links(reads, links, groups);
}

}  // namespace

void reassign(ReadSet& reads, const Noise& noise, const Calibration& calibration,
              std::vector<Group>& groups, std::span<const std::uint16_t> misfits) {
  join_equal_drafts(reads, groups);
  const double usual_edits = calibration.rates.total() * noise.usual_nt;
  const double loose_above = std::min(2 * usual_edits + 6, 0.75 * noise.chance_edits);
  std::vector<std::uint32_t> all;
  std::vector<std::uint32_t> twins;
  std::vector<Doubt> loose;
  std::vector<Doubt> crowded;
  for (std::uint32_t index = 0; index < groups.size(); ++index) {
    const Group& group = groups[index];
    all.push_back(index);
    if (group.crowded) twins.push_back(index);
    for (const SequenceId id : group.members) {
      if (misfits[id] > loose_above) {
        loose.push_back({id, index, {}});
      } else if (group.crowded && misfits[id] > 0) {
        crowded.push_back({id, index, {}});
      }
    }
  }
  if (!loose.empty()) {
    move_to_nearer(reads, match_drafts(reads, noise, groups, true), all, std::move(loose), misfits,
                   groups);
  }
  if (!crowded.empty()) {
    std::vector<std::string_view> drafts;
    for (const std::uint32_t index : twins) drafts.push_back(groups[index].draft);
    // Only the few k-mers that touch the index tell twins apart, so none may be skipped.
    IndexPlan plan = plan_index(noise.divergence, drafts.size(), noise.usual_nt, reads.oriented());
    plan.k = std::min(plan.k, 12);
    plan.target_stride = plan.query_stride = 1;
    move_to_nearer(reads, Matcher(std::move(drafts), noise.divergence, plan), twins,
                   std::move(crowded), misfits, groups);
  }
  std::erase_if(groups, [](const Group& group) { return group.members.empty(); });
}

}  // namespace jdna::cluster
