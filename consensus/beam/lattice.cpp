#include "consensus/beam/lattice.hpp"

#include <algorithm>
#include <queue>
#include <tuple>
#include <utility>

#include "core/sequence.hpp"

namespace jdna::beam {
namespace {

/// A path that ends like one found before, and begins with the best way to `node`.
struct Detour {
  double weight;
  Lattice::Node node;
  std::size_t own_nt;
  std::size_t ends_like;

  bool operator<(const Detour& other) const {
    return std::tie(weight, other.node, other.ends_like) < std::tie(other.weight, node, ends_like);
  }
};

}  // namespace

std::span<const Lattice::Side> Lattice::sides_of(std::size_t node) const {
  const std::size_t end = node + 1 < nodes_.size() ? nodes_[node + 1].first_side : sides_.size();
  return std::span(sides_).first(end).subspan(nodes_[node].first_side);
}

std::vector<Lattice::Path> Lattice::best_paths(std::span<const Ending> endings,
                                               std::size_t length_nt, std::size_t count,
                                               double min_ratio) const {
  double floor = 0;
  for (const Ending& ending : endings) floor = std::max(floor, ending.weight * min_ratio);
  std::priority_queue<Detour> detours;
  for (const Ending& ending : endings) {
    if (ending.weight > floor) detours.push({ending.weight, ending.node, length_nt, 0});
  }

  std::vector<Path> paths;
  while (!detours.empty() && paths.size() < count) {
    const Detour detour = detours.top();
    detours.pop();
    std::string bases =
        detour.own_nt < length_nt ? paths[detour.ends_like].bases : std::string(length_nt, 'A');
    auto node = static_cast<std::size_t>(detour.node);
    for (std::size_t at = detour.own_nt; at-- > 0;) {
      bases[at] = kBases[nodes_[node].base];
      for (const Side& side : sides_of(node)) {
        const double weight = detour.weight * side.ratio;
        if (weight > floor) detours.push({weight, side.parent, at, paths.size()});
      }
      node = static_cast<std::size_t>(nodes_[node].parent);
    }
    paths.push_back({std::move(bases), detour.weight});
  }
  return paths;
}

}  // namespace jdna::beam
