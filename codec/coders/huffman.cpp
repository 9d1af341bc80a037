#include "codec/coders/huffman.hpp"

#include <algorithm>
#include <numeric>

namespace jdna {
namespace {

struct HuffmanNode {
  double weight = 0;
  std::size_t parent = 0;
  std::uint8_t digit = 0;
};

/// The leaves in symbol order, then the merged nodes; the root is the last.
std::vector<HuffmanNode> huffman_tree(std::span<const std::uint64_t> counts, std::size_t arity) {
  const double total = std::max(1.0, std::accumulate(counts.begin(), counts.end(), 0.0));
  std::vector<HuffmanNode> nodes;
  for (const std::uint64_t count : counts) nodes.push_back({static_cast<double>(count) / total});

  const auto lighter = [&](std::size_t a, std::size_t b) {
    return nodes[a].weight < nodes[b].weight;
  };
  std::vector<std::size_t> queue(counts.size());
  std::iota(queue.begin(), queue.end(), 0);
  std::ranges::stable_sort(queue, lighter);

  // A smaller first group takes the place of dummy symbols: every later one is then full.
  std::size_t group = 2 + (counts.size() - 2) % (arity - 1);
  for (std::size_t front = 0; queue.size() - front > 1; group = arity) {
    const std::size_t parent = nodes.size();
    nodes.emplace_back();
    for (std::size_t digit = 0; digit < group; ++digit) {
      HuffmanNode& child = nodes[queue[front++]];
      child.parent = parent;
      child.digit = static_cast<std::uint8_t>(digit);
      nodes[parent].weight += child.weight;
    }
    const auto waiting = queue.begin() + static_cast<std::ptrdiff_t>(front);
    queue.insert(std::upper_bound(waiting, queue.end(), parent, lighter), parent);
  }
  return nodes;
}

}  // namespace

std::vector<Digits> huffman_code(std::span<const std::uint64_t> counts, int arity) {
  if (counts.size() < 2) return std::vector<Digits>(counts.size(), Digits{0});
  const std::vector<HuffmanNode> nodes = huffman_tree(counts, static_cast<std::size_t>(arity));
  std::vector<Digits> words(counts.size());
  Digits upwards;
  for (std::size_t symbol = 0; symbol < counts.size(); ++symbol) {
    upwards.clear();
    for (std::size_t at = symbol; at + 1 < nodes.size(); at = nodes[at].parent) {
      upwards.push_back(nodes[at].digit);
    }
    words[symbol].assign(upwards.rbegin(), upwards.rend());
  }
  return words;
}

}  // namespace jdna
