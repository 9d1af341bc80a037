#include "codec/coders/codebook.hpp"

#include <array>

#include "codec/coders/alphabet.hpp"

namespace jdna {
namespace {

constexpr std::string_view kPairWords = "ATACAGTATCTGCACTGAGT";
constexpr std::uint64_t kPairWordCount = kPairWords.size() / 2;

/// All that the rest of a reference word depends on.
struct WordPrefix {
  int left_nt = 0;
  int gc_allowed = 0;
  int last = kUnknownBase;
  bool doubled = false;  ///< The last two nucleotides are the same.

  static WordPrefix of_length(int length_nt) { return {length_nt, 6 * length_nt / 10}; }

  [[nodiscard]] std::optional<WordPrefix> after(int rank) const {
    const int gc_left = gc_allowed - (rank >= 2 ? 1 : 0);
    if (gc_left < 0 || (rank == last && doubled)) return std::nullopt;
    return WordPrefix{left_nt - 1, gc_left, rank, rank == last};
  }
};

/// How many reference words start with each prefix, which is all that ranking a word needs.
class WordEndings {
 public:
  WordEndings() {
    for (int left_nt = 0; left_nt <= kMaxWordNt; ++left_nt) {
      for (int gc_allowed = 0; gc_allowed < kGcStates; ++gc_allowed) {
        for (int last = 0; last <= kUnknownBase; ++last) {
          count({left_nt, gc_allowed, last, false});
          count({left_nt, gc_allowed, last, true});
        }
      }
    }
  }

  [[nodiscard]] std::uint64_t of(const std::optional<WordPrefix>& prefix) const {
    return prefix ? counts_[slot(*prefix)] : 0;
  }

 private:
  static constexpr int kGcStates = 6 * kMaxWordNt / 10 + 1;
  static constexpr int kLastStates = kUnknownBase + 1;

  static std::size_t slot(const WordPrefix& prefix) {
    const int state = (prefix.left_nt * kGcStates + prefix.gc_allowed) * kLastStates + prefix.last;
    return static_cast<std::size_t>(2 * state + (prefix.doubled ? 1 : 0));
  }

  void count(const WordPrefix& prefix) {
    std::uint64_t& words = counts_[slot(prefix)];
    if (prefix.left_nt == 0) {
      words = prefix.doubled ? 0 : 1;
      return;
    }
    for (int rank = 0; rank < 4; ++rank) words += of(prefix.after(rank));
  }

  std::array<std::uint64_t, (kMaxWordNt + 1) * kGcStates * kLastStates * 2> counts_{};
};

const WordEndings& word_endings() {
  static const WordEndings kEndings;
  return kEndings;
}

std::string reference_book_word(int length_nt, std::uint64_t index) {
  const WordEndings& endings = word_endings();
  std::string word;
  for (WordPrefix prefix = WordPrefix::of_length(length_nt); prefix.left_nt > 0;) {
    int rank = 0;
    for (; rank < 3 && index >= endings.of(prefix.after(rank)); ++rank) {
      index -= endings.of(prefix.after(rank));
    }
    word += kAnchorBases[static_cast<std::size_t>(rank)];
    prefix = prefix.after(rank).value();
  }
  return word;
}

std::optional<std::uint64_t> reference_book_index(std::string_view word) {
  const WordEndings& endings = word_endings();
  std::optional<WordPrefix> prefix = WordPrefix::of_length(static_cast<int>(word.size()));
  std::uint64_t index = 0;
  for (const char base : word) {
    const int rank = anchor_rank(base);
    if (rank == kUnknownBase) return std::nullopt;
    for (int lower = 0; lower < rank; ++lower) index += endings.of(prefix->after(lower));
    prefix = prefix->after(rank);
    if (!prefix) return std::nullopt;
  }
  if (prefix->doubled) return std::nullopt;
  return index;
}

std::string pair_book_word(int length_nt, std::uint64_t index) {
  auto left = static_cast<std::size_t>(length_nt);
  std::string word(left, 'A');
  if (left % 2 == 1) {
    word[--left] = kAnchorBases[index % 4];
    index /= 4;
  }
  for (; left > 0; left -= 2, index /= kPairWordCount) {
    kPairWords.copy(&word[left - 2], 2, 2 * (index % kPairWordCount));
  }
  return word;
}

std::optional<std::uint64_t> pair_book_index(std::string_view word) {
  std::uint64_t index = 0;
  for (; word.size() >= 2; word.remove_prefix(2)) {
    std::uint64_t pair = 0;
    while (pair < kPairWordCount && !word.starts_with(kPairWords.substr(2 * pair, 2))) ++pair;
    if (pair == kPairWordCount) return std::nullopt;
    index = index * kPairWordCount + pair;
  }
  if (word.empty()) return index;
  if (anchor_rank(word[0]) == kUnknownBase) return std::nullopt;
  return index * 4 + anchor_rank(word[0]);
}

}  // namespace

std::uint64_t codebook_size(Codebook book, int length_nt) {
  if (book == Codebook::kReference) return word_endings().of(WordPrefix::of_length(length_nt));
  std::uint64_t size = length_nt % 2 == 1 ? 4 : 1;
  for (int pair = 0; pair < length_nt / 2; ++pair) size *= kPairWordCount;
  return size;
}

std::string codebook_word(Codebook book, int length_nt, std::uint64_t index) {
  return book == Codebook::kReference ? reference_book_word(length_nt, index)
                                      : pair_book_word(length_nt, index);
}

std::optional<std::uint64_t> codebook_index(Codebook book, std::string_view word) {
  if (word.size() < kMinWordNt || word.size() > kMaxWordNt) return std::nullopt;
  return book == Codebook::kReference ? reference_book_index(word) : pair_book_index(word);
}

}  // namespace jdna
