#pragma once
#include <vector>

#include "codec/helix/strand/code_spec.hpp"

namespace jdna::helix {

/// Numbers the strands that keep a run limit: enumerative coding with rounded weights (Immink).
/// Each base is a digit from 0 to 3, of which 3 repeats the base before; a strand's number is the
/// sum of its digits times their weights. It falls short of the exact count by under 0.001 bits.
class DenseCode {
 public:
  DenseCode(int length_nt, int max_run);

  [[nodiscard]] int word_bits() const { return word_bits_; }

  /// Writes the strand's letters.
  void write(const Word& word, char* strand) const;

  /// False where the number is too large for a word. The run limit is taken on trust.
  [[nodiscard]] bool read(BaseView bases, Word& word) const;

 private:
  /// Positions whose weights share the unit 2^(32 x their place in `stretches_`).
  struct Stretch {
    std::size_t begin = 0;
    std::size_t end = 0;
  };

  /// Each position's weight, in its stretch's unit, times each digit.
  std::vector<std::array<std::uint64_t, 4>> multiples_;
  std::vector<Stretch> stretches_;  ///< From the strand's end to its start.
  int word_bits_ = 0;
};

}  // namespace jdna::helix
