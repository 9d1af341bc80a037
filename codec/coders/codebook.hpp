#pragma once
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace jdna {

/// A family of fixed-length words, one book for each length, each in the order A < T < C < G.
enum class Codebook {
  /// The Benchmark Codec's: no nucleotide three times in a row, the last two differ, and at most
  /// 60% are C or G. 10, 24, 130, 586, ... words.
  kReference,
  /// Strings of the pairs AT AC AG TA TC TG CA CT GA GT, and one free nucleotide at the end where
  /// the length is odd. 10, 40, 100, 400, ... words.
  kPaircode,
};

inline constexpr int kMinWordNt = 2;
inline constexpr int kMaxWordNt = 20;

/// The number of words of `length_nt`, which must be from `kMinWordNt` to `kMaxWordNt`.
[[nodiscard]] std::uint64_t codebook_size(Codebook book, int length_nt);

/// The word at `index`, which must be below the book's size. Computed, so no book is ever stored.
[[nodiscard]] std::string codebook_word(Codebook book, int length_nt, std::uint64_t index);

/// The inverse of `codebook_word`; nullopt for anything that is no word of the book.
[[nodiscard]] std::optional<std::uint64_t> codebook_index(Codebook book, std::string_view word);

}  // namespace jdna
