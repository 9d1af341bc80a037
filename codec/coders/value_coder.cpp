#include "codec/coders/value_coder.hpp"

#include <algorithm>
#include <string>

namespace jdna {

const ValueCoder& ValueCoder::of(Codebook book) {
  static const ValueCoder kReference(Codebook::kReference);
  static const ValueCoder kPaircode(Codebook::kPaircode);
  return book == Codebook::kReference ? kReference : kPaircode;
}

ValueCoder::ValueCoder(Codebook book)
    : book_(book), values_(std::size_t{2} << 2 * word_nt(kTabledCategories)) {
  smallest_[1] = 1;
  for (std::size_t category = 1; category <= kMaxCategory; ++category) {
    const std::uint64_t words = codebook_size(book, static_cast<int>(category) + 1);
    smallest_[category + 1] = smallest_[category] + static_cast<int>(words / 2);
  }
  const int largest = largest_magnitude(kTabledCategories);
  for (int value = -largest; value <= largest; ++value) {
    if (value == 0) continue;
    TabledValue entry{.category = static_cast<std::uint8_t>(find_category(std::abs(value)))};
    const std::string_view word(entry.word.data(), write_untabled(value, entry.word.data()));
    values_[(std::size_t{1} << 2 * word.size()) + peek_bases(word, 0)] =
        static_cast<std::int16_t>(value);
    if (is_tabled(value)) words_[static_cast<std::size_t>(value + kTabledMagnitude)] = entry;
  }
}

int ValueCoder::find_category(int magnitude) const {
  int category = 0;
  while (category < kMaxCategory && magnitude > largest_magnitude(category)) ++category;
  return category;
}

char* ValueCoder::write_untabled(int value, char* out) const {
  const int category = find_category(std::abs(value));
  const int first = smallest_[static_cast<std::size_t>(category)];
  const int words = 2 * (largest_magnitude(category) + 1 - first);
  const int index = value > 0 ? value - first : words - 1 - (-value - first);
  const std::string word = codebook_word(book_, category + 1, static_cast<std::uint64_t>(index));
  return std::ranges::copy(word, out).out;
}

int ValueCoder::read_untabled(std::string_view word, int category) const {
  const std::optional<std::uint64_t> found = codebook_index(book_, word);
  if (!found) return 0;
  const int index = static_cast<int>(*found);
  const int first = smallest_[static_cast<std::size_t>(category)];
  const int words = 2 * (largest_magnitude(category) + 1 - first);
  return index < words / 2 ? first + index : -(first + words - 1 - index);
}

}  // namespace jdna
