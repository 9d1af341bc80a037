#include "codec/anchors/byte_code.hpp"

#include <algorithm>
#include <utility>

#include "codec/coders/codebook.hpp"
#include "codec/coders/goldman.hpp"

namespace jdna::anchors {
namespace {

constexpr int kFixedWordTrits = 6;
constexpr int kPairWordNt = 5;

/// Adds 1 to a ternary number; false where it had no room.
bool increment(Digits& trits) {
  for (auto trit = trits.rbegin(); trit != trits.rend(); ++trit) {
    if (++*trit < 3) return true;
    *trit = 0;
  }
  return false;
}

}  // namespace

WordLengths huffman_lengths(ByteView file, int max_word_nt) {
  std::array<std::uint64_t, 256> all_counts{};
  for (const std::uint8_t byte : file) ++all_counts[byte];
  std::vector<std::size_t> bytes;
  std::vector<std::uint64_t> counts;
  for (std::size_t byte = 0; byte < all_counts.size(); ++byte) {
    if (all_counts[byte] == 0) continue;
    bytes.push_back(byte);
    counts.push_back(all_counts[byte]);
  }
  WordLengths lengths{};
  while (!counts.empty()) {
    const std::vector<Digits> words = huffman_code(counts, 3);
    for (std::size_t symbol = 0; symbol < words.size(); ++symbol) {
      lengths[bytes[symbol]] = static_cast<std::uint8_t>(words[symbol].size());
    }
    if (std::ranges::max(lengths) <= std::min(max_word_nt, kMaxHuffmanWordNt)) break;
    for (std::uint64_t& count : counts) count = (count + 1) / 2;  // Flatter counts, shorter words.
  }
  return lengths;
}

ByteCode::ByteCode(Words words, bool rotates, std::size_t fixed_nt)
    : words_(std::move(words)), rotates_(rotates), fixed_nt_(fixed_nt), tree_(1) {
  for (std::size_t byte = 0; byte < words_.size(); ++byte) {
    const Digits& word = words_[byte];
    Node node = 0;
    for (std::size_t depth = 0; depth < word.size(); ++depth) {
      Branch branch = tree_[node][word[depth]];
      if (branch.words++ == 0 && depth + 1 < word.size()) {
        branch.node = static_cast<Node>(tree_.size());
        tree_.emplace_back();
      }
      branch.byte = static_cast<std::uint8_t>(byte);
      tree_[node][word[depth]] = branch;
      node = branch.node;
    }
  }
}

const ByteCode& ByteCode::fixed(Anchor anchor) {
  static const ByteCode trits = [] {
    Words words;
    Digits number(kFixedWordTrits);
    for (Digits& word : words) {
      word = number;
      increment(number);
    }
    return ByteCode(std::move(words), true, kFixedWordTrits);
  }();
  static const ByteCode pairs = [] {
    Words words;
    for (std::size_t byte = 0; byte < words.size(); ++byte) {
      for (const char base : codebook_word(Codebook::kPaircode, kPairWordNt, byte)) {
        words[byte].push_back(anchor_rank(base));
      }
    }
    return ByteCode(std::move(words), false, kPairWordNt);
  }();
  return anchor == Anchor::kPaircode ? pairs : trits;
}

std::optional<ByteCode> ByteCode::canonical(const WordLengths& lengths) {
  if (std::ranges::max(lengths) > kMaxHuffmanWordNt) return std::nullopt;
  Words words;
  Digits next;
  bool room = true;
  for (std::size_t length = 1; length <= kMaxHuffmanWordNt; ++length) {
    next.push_back(0);
    for (std::size_t byte = 0; byte < words.size(); ++byte) {
      if (lengths[byte] != length) continue;
      if (!room) return std::nullopt;
      words[byte] = next;
      room = increment(next);
    }
  }
  return ByteCode(std::move(words), true, 0);
}

void ByteCode::write(std::uint8_t byte, std::string& strand) const {
  char base = strand.back();
  for (const std::uint8_t digit : words_[byte]) {
    base = rotates_ ? goldman_base(base, digit) : kAnchorBases[digit];
    strand.push_back(base);
  }
}

ByteCode::Branch ByteCode::follow(Node node, char previous, char base) const {
  const std::uint8_t digit =
      rotates_ ? goldman_trit(previous, base).value_or(kUnknownBase) : anchor_rank(base);
  return digit == kUnknownBase ? Branch{} : tree_[node][digit];
}

Bytes ByteCode::read(char previous, std::string_view bases) const {
  Bytes bytes;
  bytes.reserve(bases.size() / 4);
  Node node = 0;
  for (std::size_t position = 0; position < bases.size(); ++position) {
    Branch branch = follow(node, position == 0 ? previous : bases[position - 1], bases[position]);
    if (branch.words == 0 && fixed_nt_ == 0) {
      branch = tree_[node][0];  // A guess keeps the place in the word.
    } else if (branch.words == 0) {
      position += fixed_nt_ - 1 - position % fixed_nt_;
      if (position >= bases.size()) break;
    }
    node = branch.node;
    if (node == 0) bytes.push_back(branch.byte);
  }
  return bytes;
}

}  // namespace jdna::anchors
