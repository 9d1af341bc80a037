#pragma once
#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

namespace jdna::beam {

/// The prefixes that a search has kept, as a tree. Where two came to have the same future, the
/// worse one is a side branch into the better one's node.
class Lattice {
 public:
  using Node = std::int32_t;
  static constexpr Node kRoot = -1;

  struct Ending {
    Node node = kRoot;
    double weight = 0;
  };
  struct Path {
    std::string bases;
    double weight = 0;
  };

  void clear() {
    nodes_.clear();
    sides_.clear();
  }

  Node add(Node parent, std::uint8_t base) {
    nodes_.push_back({parent, static_cast<std::uint32_t>(sides_.size()), base});
    return static_cast<Node>(nodes_.size() - 1);
  }

  /// Lets the last node added be reached from `parent` too, at `ratio` <= 1 times the weight.
  void add_side(Node parent, float ratio) { sides_.push_back({parent, ratio}); }

  /// The heaviest paths to the endings, heaviest first, none lighter than `min_ratio` of the first.
  [[nodiscard]] std::vector<Path> best_paths(std::span<const Ending> endings, std::size_t length_nt,
                                             std::size_t count, double min_ratio) const;

 private:
  struct Link {
    Node parent;
    std::uint32_t first_side;
    std::uint8_t base;
  };
  struct Side {
    Node parent;
    float ratio;
  };

  [[nodiscard]] std::span<const Side> sides_of(std::size_t node) const;

  std::vector<Link> nodes_;
  std::vector<Side> sides_;
};

}  // namespace jdna::beam
