#pragma once
#include <optional>
#include <string_view>

#include "codec/helix/strand/code_spec.hpp"
#include "codec/helix/strand/dense_code.hpp"
#include "codec/helix/strand/tree_code.hpp"

namespace jdna::helix {

/// The zeros that open every word of a sealed code.
inline constexpr int kSealBits = 12;

/// Turns words into strands and back: the scrambler, then the dense code or the tree code.
class StrandCode {
 public:
  explicit StrandCode(const CodeSpec& spec);

  [[nodiscard]] const CodeSpec& spec() const { return spec_; }
  /// Null for a dense code.
  [[nodiscard]] const TreeCode* tree() const { return tree_ ? &*tree_ : nullptr; }
  [[nodiscard]] std::size_t word_bits() const { return word_bits_; }
  [[nodiscard]] std::size_t seal_bits() const {
    return spec_.kind == CodeKind::kSealed ? kSealBits : 0;
  }

  /// Writes the strand's letters and spoils `word`. False where this word has no strand.
  [[nodiscard]] bool write(Word& word, char* strand) const;

  /// False where the bases, of any length, are no forward strand of this code.
  [[nodiscard]] bool read(BaseView bases, Word& word) const {
    return fits(bases) && read_fitting(bases, word);
  }

  /// The half of `read` that is the same for both orientations: the length and the run limit.
  [[nodiscard]] bool fits(BaseView bases) const;
  [[nodiscard]] bool read_fitting(BaseView bases, Word& word) const;

 private:
  CodeSpec spec_;
  std::optional<DenseCode> dense_;
  std::optional<TreeCode> tree_;
  std::size_t word_bits_;
  std::uint64_t key_;
};

/// A strand as base codes, both ways round. N becomes 4, and too long a strand is left empty.
class BothWays {
 public:
  explicit BothWays(std::string_view letters);

  [[nodiscard]] std::array<BaseView, 2> views() const {
    return {BaseView(forward_.data(), size_), BaseView(reverse_.data(), size_)};
  }

 private:
  static constexpr std::size_t kRoom = kMaxInsertNt + kMaxInsertNt / 4;

  std::size_t size_;
  std::array<std::uint8_t, kRoom> forward_;
  std::array<std::uint8_t, kRoom> reverse_;
};

/// Whether the bases are all known, with no run above `max_run`, which is from 1 to 3.
[[nodiscard]] bool keeps_run_limit(BaseView bases, int max_run);

}  // namespace jdna::helix
