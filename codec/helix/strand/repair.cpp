#include "codec/helix/strand/repair.hpp"

#include <bit>
#include <cstdlib>
#include <queue>
#include <utility>
#include <vector>

#include "core/sequence.hpp"

namespace jdna::helix {
namespace {

// Costs in bits, for 2% each of substitutions and deletions and 1% of insertions. They are a fixed
// guess: the search is not sensitive to them.
constexpr float kMatchCost = 0.07F;
constexpr float kSubstitutionCost = 7.2F;
constexpr float kDeletionCost = 5.6F;
constexpr float kInsertionCost = 8.6F;
/// Charged in advance for each gap that the lengths make certain, and refunded when it comes.
constexpr float kOwedGapCost = 2.0F;
/// A path that explains the strand no better than chance, by this much, is given up.
constexpr float kHopelessScore = -48;
/// Every further candidate is one more chance for a wrong one to pass the checks.
constexpr int kMostCandidates = 3;

/// The stack algorithm (Zigangirov, Jelinek) with Fano's metric, on both orientations at once.
class TreeSearch {
 public:
  TreeSearch(const TreeCode& tree, int max_run, std::array<BaseView, 2> ways, std::size_t effort)
      : tree_(tree),
        ways_(ways),
        gain_(static_cast<float>(capacity_per_nt(max_run))),
        effort_(effort),
        seen_(std::bit_ceil(std::min<std::size_t>(2 * effort, 1 << 16))) {
    for (std::uint8_t way = 0; way < 2; ++way) offer({.node = tree.root(), .way = way});
  }

  /// The next whole path, or none once the effort is spent.
  std::vector<std::uint8_t> next_strand() {
    while (!open_.empty() && effort_ > 0) {
      const Path path = open_.top();
      open_.pop();
      if (!is_first_visit(path)) continue;
      --effort_;
      if (path.written == tree_.length_nt() && path.taken == static_cast<int>(ways_[0].size()))
        return bases_of(path);
      expand(path);
    }
    return {};
  }

 private:
  struct Path {
    TreeCode::Node node;
    float score = 0;
    std::uint32_t before = 0;   ///< The link of the base before the node's own.
    std::uint16_t written = 0;  ///< Bases of the path.
    std::uint16_t taken = 0;    ///< Bases of the damaged strand.
    std::uint8_t way = 0;

    bool operator<(const Path& other) const { return score < other.score; }
  };

  struct Link {
    std::uint32_t before = 0;
    std::uint8_t base = 0;
  };

  /// Many alignments lead to one place; the first to arrive is the best.
  bool is_first_visit(const Path& path) {
    const std::uint64_t key = mix64(path.node.hash + 2 * std::uint64_t{path.taken} + path.way);
    return std::exchange(seen_[key & (seen_.size() - 1)], key) != key;
  }

  void offer(const Path& path) {
    if (path.score > kHopelessScore) open_.push(path);
  }

  void expand(const Path& path) {
    const BaseView bases = ways_[path.way];
    const bool has_input = path.taken < bases.size();
    const int owed = tree_.length_nt() - path.written - static_cast<int>(bases.size() - path.taken);
    if (has_input) {
      Path skip = path;
      ++skip.taken;
      skip.score += gain_ - kInsertionCost + (owed < 0 ? kOwedGapCost : -kOwedGapCost);
      offer(skip);
    }
    if (path.written == tree_.length_nt()) return;
    const auto link = static_cast<std::uint32_t>(links_.size());
    links_.push_back({path.before, path.node.base});
    const TreeCode::Fork fork = tree_.fork(path.node, path.written);
    for (unsigned branch = 0; branch < fork.count; ++branch) {
      Path next = path;
      next.node = TreeCode::child(path.node, fork, branch);
      next.before = link;
      ++next.written;
      const float score = path.score - static_cast<float>(fork.bits(branch));
      next.score = score - kDeletionCost + (owed > 0 ? kOwedGapCost : -kOwedGapCost);
      offer(next);
      if (!has_input) continue;
      ++next.taken;
      next.score =
          score + gain_ - (next.node.base == bases[path.taken] ? kMatchCost : kSubstitutionCost);
      offer(next);
    }
  }

  [[nodiscard]] std::vector<std::uint8_t> bases_of(const Path& path) const {
    std::vector<std::uint8_t> bases(path.written);
    Link link{path.before, path.node.base};
    for (std::size_t at = bases.size(); at-- > 0; link = links_[link.before]) bases[at] = link.base;
    return bases;
  }

  const TreeCode& tree_;
  std::array<BaseView, 2> ways_;
  float gain_;  ///< What explaining one base of the damaged strand is worth.
  std::size_t effort_;
  std::vector<std::uint64_t> seen_;  ///< Forgets on a collision, which only costs time.
  std::vector<Link> links_;
  std::priority_queue<Path> open_;
};

/// Tries each strand of `length` that is one edit from `damaged`, until `is_right` says so.
bool try_single_edits(BaseView damaged, std::size_t length,
                      const std::function<bool(BaseView)>& is_right) {
  // As the edit moves right, the candidate changes from the strand's end to its start, base by
  // base.
  std::vector<std::uint8_t> bases(length);
  const std::size_t shared = std::min(length, damaged.size());
  std::copy_backward(damaged.end() - static_cast<std::ptrdiff_t>(shared), damaged.end(),
                     bases.end());
  if (damaged.size() > length && is_right(bases)) return true;
  for (std::size_t at = 0; at < length; ++at) {
    for (std::uint8_t base = 0; base < 4 && damaged.size() <= length; ++base) {
      bases[at] = base;
      if (is_right(bases)) return true;
    }
    if (at < shared) bases[at] = damaged[at];
    if (damaged.size() > length && is_right(bases)) return true;
  }
  return false;
}

}  // namespace

bool is_within_repair(const StrandCode& code, std::size_t length_nt) {
  const CodeSpec& spec = code.spec();
  const int missing_nt = std::abs(spec.length_nt - static_cast<int>(length_nt));
  return spec.kind != CodeKind::kOpen && missing_nt <= (code.tree() ? spec.length_nt / 6 : 1);
}

std::optional<std::string> repair_strand(const StrandCode& code, std::string_view damaged,
                                         std::size_t effort,
                                         const std::function<bool(const Word&)>& is_wanted) {
  const CodeSpec& spec = code.spec();
  if (!is_within_repair(code, damaged.size())) return std::nullopt;
  std::optional<std::string> repaired;
  const auto is_right = [&](BaseView bases) {
    Word word;
    if (!code.read(bases, word) || !is_wanted(word)) return false;
    repaired.emplace();
    for (const std::uint8_t base : bases) repaired->push_back(kBases[base]);
    return true;
  };
  const BothWays strand(damaged);
  if (code.tree()) {
    TreeSearch search(*code.tree(), spec.max_run, strand.views(), effort);
    for (int candidate = 0; candidate < kMostCandidates; ++candidate)
      if (is_right(search.next_strand())) break;
  } else {
    for (const BaseView way : strand.views())
      if (try_single_edits(way, static_cast<std::size_t>(spec.length_nt), is_right)) break;
  }
  return repaired;
}

}  // namespace jdna::helix
