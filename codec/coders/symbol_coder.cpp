#include "codec/coders/symbol_coder.hpp"

#include "codec/coders/goldman.hpp"
#include "codec/coders/huffman.hpp"

namespace jdna {

SymbolCoder::SymbolCoder(std::span<const std::uint64_t> counts) : tree_(1) {
  for (const Digits& trits : huffman_code(counts, 3)) {
    const auto symbol = static_cast<std::uint8_t>(words_.size());
    const std::string& word = words_.emplace_back(goldman_encode(trits));
    word.copy(heads_.emplace_back().data(), kWriteSlack);
    add_to_tables(word, {symbol, static_cast<std::uint8_t>(word.size())});
  }
}

void SymbolCoder::add_to_tables(std::string_view word, Match match) {
  std::size_t node = 0;
  for (const char base : word) {
    if (tree_[node].next[ascii_base_bits(base)] == 0) {
      tree_[node].next[ascii_base_bits(base)] = static_cast<std::uint16_t>(tree_.size());
      tree_.emplace_back();
    }
    node = tree_[node].next[ascii_base_bits(base)];
  }
  tree_[node].match = match;
  if (word.size() > kShortNt) return;
  const std::size_t step = std::size_t{1} << 2 * word.size();
  for (std::size_t key = peek_bases(word, 0); key < short_words_.size(); key += step) {
    short_words_[key] = match;
  }
}

SymbolCoder::Match SymbolCoder::read_long(std::string_view stream, std::size_t at) const {
  for (std::size_t node = 0; at < stream.size(); ++at) {
    node = tree_[node].next[ascii_base_bits(stream[at])];
    if (node == 0 || tree_[node].match.length_nt != 0) return tree_[node].match;
  }
  return {};
}

}  // namespace jdna
