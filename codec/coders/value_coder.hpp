#pragma once
#include <array>
#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <string_view>
#include <vector>

#include "codec/coders/codebook.hpp"
#include "codec/coders/packed_bases.hpp"

namespace jdna {

/// Sorts coefficients into categories by magnitude, and gives each a word of its category's book.
/// Category c uses the words of c + 1 nucleotides: positive values count up from the first word
/// and negative ones down from the last. Category 0 is the value 0, and has no word.
class ValueCoder {
 public:
  static constexpr int kMaxCategory = 8;
  /// `write` may touch this many characters, whatever the word's length.
  static constexpr std::size_t kWriteSlack = 16;

  [[nodiscard]] static const ValueCoder& of(Codebook book);

  [[nodiscard]] static constexpr std::size_t word_nt(int category) {
    return category == 0 ? 0 : static_cast<std::size_t>(category) + 1;
  }

  [[nodiscard]] int largest_magnitude(int category) const {
    return smallest_[static_cast<std::size_t>(category) + 1] - 1;
  }

  /// The magnitude must not pass the largest of `kMaxCategory`.
  [[nodiscard]] int category(int value) const {
    return is_tabled(value) ? tabled(value).category : find_category(std::abs(value));
  }

  /// Returns the end of the word.
  char* write(int value, char* out) const {
    if (!is_tabled(value)) [[unlikely]] {
      return write_untabled(value, out);
    }
    const TabledValue& entry = tabled(value);
    std::memcpy(out, &entry, sizeof entry);
    return out + word_nt(entry.category);
  }

  /// The value of the word at `at`, of a category from 1 on; 0 where the book has no such word.
  [[nodiscard]] int read(std::string_view stream, std::size_t at, int category) const {
    if (category > kTabledCategories) [[unlikely]] {
      return read_untabled(stream.substr(at, word_nt(category)), category);
    }
    const std::size_t first = std::size_t{1} << 2 * word_nt(category);
    return values_[first + (peek_bases(stream, at) & (first - 1))];
  }

 private:
  static constexpr int kTabledCategories = 4;
  static constexpr int kTabledMagnitude = 255;

  struct TabledValue {
    std::array<char, 7> word{};
    std::uint8_t category = 0;
  };

  explicit ValueCoder(Codebook book);

  static bool is_tabled(int value) { return std::abs(value) <= kTabledMagnitude; }
  [[nodiscard]] const TabledValue& tabled(int value) const {
    return words_[static_cast<std::size_t>(value + kTabledMagnitude)];
  }
  [[nodiscard]] int find_category(int magnitude) const;
  char* write_untabled(int value, char* out) const;
  [[nodiscard]] int read_untabled(std::string_view word, int category) const;

  Codebook book_;
  std::array<int, kMaxCategory + 2> smallest_{};  ///< The smallest magnitude of each category.
  std::array<TabledValue, 2 * kTabledMagnitude + 1> words_{};
  std::vector<std::int16_t> values_;  ///< At 4^length + the word's `peek_bases`.
};

}  // namespace jdna
