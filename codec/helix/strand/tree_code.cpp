#include "codec/helix/strand/tree_code.hpp"

#include <bit>
#include <cstdlib>

#include "codec/helix/strand/bits.hpp"
#include "core/sequence.hpp"

namespace jdna::helix {
namespace {

constexpr std::uint8_t packed_order(const std::array<unsigned, 4>& bases, unsigned lean_side,
                                    unsigned barred) {
  unsigned order = 0;
  unsigned placed = 0;
  for (const bool wanted : {true, false}) {
    for (const unsigned base : bases) {
      const bool favoured = lean_side == 0 || (base == 1 || base == 2) == (lean_side == 2);
      if (favoured == wanted && base != barred) order |= base << 2 * placed++;
    }
  }
  return static_cast<std::uint8_t>(order);
}

/// The last positions take no bits, so that the word's last bits are protected too.
std::uint64_t pace_of(const CodeSpec& spec) {
  const int tail_nt = std::min(8, (2 * spec.length_nt - spec.tree_bits) / 12);
  const auto steps = static_cast<std::uint64_t>(spec.length_nt - tail_nt);
  return ((static_cast<std::uint64_t>(spec.tree_bits) << 16) + steps - 1) / steps;
}

/// The branch that leads to `base`, or `fork.count` for none.
unsigned branch_to(const TreeCode::Fork& fork, unsigned base) {
  const unsigned differences = fork.order ^ base * 0x55;
  const unsigned equal = ~(differences | differences >> 1) & 0x55;
  return static_cast<unsigned>(std::countr_zero(equal | 1U << 2 * fork.count)) / 2;
}

}  // namespace

constinit const TreeCode::Orders TreeCode::kOrders = [] {
  Orders orders{};
  std::array<unsigned, 4> bases = {0, 1, 2, 3};
  for (std::size_t shuffle = 0; shuffle < 24; ++shuffle) {
    for (unsigned side = 0; side < 3; ++side) {
      for (unsigned barred = 0; barred < 5; ++barred)
        orders[side][shuffle][barred] = packed_order(bases, side, barred);
    }
    std::next_permutation(bases.begin(), bases.end());
  }
  return orders;
}();

std::uint64_t key_of(const CodeSpec& spec) {
  std::uint64_t key = 0x3178696c6568;  // "helix1"
  for (const int field : {static_cast<int>(spec.kind), spec.length_nt, spec.max_run, spec.tree_bits,
                          spec.lean + kFullLean})
    key = mix64(key + static_cast<std::uint64_t>(field));
  return key;
}

TreeCode::TreeCode(const CodeSpec& spec)
    : length_nt_(spec.length_nt),
      word_bits_(spec.tree_bits),
      max_run_(spec.max_run),
      lean_eighths_(static_cast<unsigned>(std::abs(spec.lean))),
      lean_side_(spec.lean < 0 ? 1 : 2),
      pace_(pace_of(spec)),
      seed_(key_of(spec)) {}

bool TreeCode::write(const Word& word, char* strand) const {
  Node node = root();
  for (int position = 0; position < length_nt_; ++position) {
    const Fork next = fork(node, position);
    const auto two = static_cast<unsigned>(get_bits(word, node.bits, 2));
    const unsigned branch = next.count == 3 ? (two & 1) * (two + 1) / 2 : two & (next.count - 1);
    node = child(node, next, branch);
    strand[position] = kBases[node.base];
  }
  return node.bits == word_bits_;
}

bool TreeCode::read(BaseView bases, Word& word) const {
  std::fill_n(word.begin(), limbs_for(static_cast<std::size_t>(word_bits_)) + 1, 0);
  Node node = root();
  for (int position = 0; position < length_nt_; ++position) {
    const Fork next = fork(node, position);
    const std::uint8_t base = bases[static_cast<std::size_t>(position)];
    const unsigned branch = branch_to(next, base);
    if (branch == next.count) return false;
    set_bits(word, node.bits, 2, next.count == 3 && branch != 0 ? 2 * branch - 1 : branch);
    // Taken from the strand and not from the fork, the hashes need not wait for the table.
    const std::uint64_t hash = mix64(node.hash + base + 1);
    node = child(node, next, branch);
    node.hash = hash;
  }
  return node.bits == word_bits_;
}

double TreeCode::evidence_bits(BaseView bases) const {
  Node node = root();
  int position = 0;
  for (; position < std::min(length_nt_, static_cast<int>(bases.size())); ++position) {
    const Fork next = fork(node, position);
    const unsigned branch = branch_to(next, bases[static_cast<std::size_t>(position)]);
    if (branch == next.count) break;
    node = child(node, next, branch);
  }
  return position * capacity_per_nt(max_run_) - node.bits;
}

}  // namespace jdna::helix
