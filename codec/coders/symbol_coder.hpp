#pragma once
#include <array>
#include <cstdint>
#include <cstring>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "codec/coders/packed_bases.hpp"

namespace jdna {

/// The category coder: a ternary Huffman code over up to 255 symbols, each word turned into
/// nucleotides by a Goldman rotation of its own. Words are thus constants, and none starts with G.
class SymbolCoder {
 public:
  /// `write` may touch this many characters past the end of a word.
  static constexpr std::size_t kWriteSlack = 8;

  struct Match {
    std::uint8_t symbol = 0;
    std::uint8_t length_nt = 0;  ///< 0 where no word matches.
  };

  explicit SymbolCoder(std::span<const std::uint64_t> counts);

  [[nodiscard]] const std::vector<std::string>& words() const { return words_; }

  /// Returns the end of the word.
  char* write(std::size_t symbol, char* out) const {
    const std::string& word = words_[symbol];
    std::memcpy(out, heads_[symbol].data(), kWriteSlack);
    if (word.size() > kWriteSlack) word.copy(out, word.size());
    return out + word.size();
  }

  /// The word that starts at `at`. It may claim to reach past the end of `stream`.
  [[nodiscard]] Match read(std::string_view stream, std::size_t at) const {
    const Match match = short_words_[peek_bases(stream, at) % short_words_.size()];
    return match.length_nt != 0 ? match : read_long(stream, at);
  }

 private:
  static constexpr std::size_t kShortNt = 5;

  struct Node {
    std::array<std::uint16_t, 4> next{};  ///< By `ascii_base_bits`; 0 for none.
    Match match;
  };

  void add_to_tables(std::string_view word, Match match);
  [[nodiscard]] Match read_long(std::string_view stream, std::size_t at) const;

  std::vector<std::string> words_;
  std::vector<std::array<char, kWriteSlack>> heads_;
  std::array<Match, std::size_t{1} << 2 * kShortNt> short_words_{};
  std::vector<Node> tree_;
};

}  // namespace jdna
