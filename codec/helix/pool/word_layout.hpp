#pragma once
#include <array>
#include <optional>

#include "codec/helix/strand/bits.hpp"
#include "codec/helix/strand/strand_code.hpp"

namespace jdna::helix {

// A word is, from its lowest bit: the code's seal, the file's id, a label, a note and a row of the
// outer code. The label gives the row's number; a row has several labels, of which the encoder
// takes one whose strand meets the constraints. The notes of all strands spell out the pool's
// shape between them, and once that is known they are a check on each strand.

inline constexpr int kMaxId = 127 + (1 << 14) - 1;
inline constexpr std::size_t kMaxLabelBits = 30;
inline constexpr std::size_t kMaxStrands = std::size_t{1} << 25;
inline constexpr std::size_t kMaxStrandsPerDataStrand = 64;
inline constexpr std::size_t kMinRowBits = 8;
inline constexpr std::array<std::size_t, 12> kNoteSizes = {1,  2,  3,  4,  6,  8,
                                                           12, 16, 24, 32, 48, 64};

/// The start of a word, which holds all but its row.
using Head = std::array<std::uint64_t, 2>;

[[nodiscard]] inline Head head_of(const StrandCode& code, const Word& word) {
  return {word[0], code.word_bits() > 64 ? word[1] : 0};
}

[[nodiscard]] int id_in(const StrandCode& code, const Head& head);

struct PoolShape {
  int id = 0;
  std::size_t label_bits = 0;
  std::size_t note_bits = 0;
  std::size_t strands = 0;
  std::size_t data_strands = 0;

  /// Whether the one bit of a note may be wrong on purpose. That doubles a row's choice of
  /// strands where no bit can be spared for it.
  [[nodiscard]] bool notes_may_lie() const { return note_bits == 1 && strands == data_strands; }
};

/// Which bits of the pool's description a label's note repeats, and what it masks them with.
struct NoteKey {
  std::size_t first = 0;
  std::uint64_t mask = 0;
};

/// Where the fields of one file's words lie.
class WordLayout {
 public:
  WordLayout(const StrandCode& code, const PoolShape& shape);

  [[nodiscard]] const PoolShape& shape() const { return shape_; }
  /// 0 where the other fields leave too little room.
  [[nodiscard]] std::size_t row_bits() const { return row_bits_; }

  /// `note_error` is added to the note.
  void compose(std::uint64_t label, std::uint64_t note_error, LimbView row, Word& word) const;

  [[nodiscard]] std::uint64_t label_in(const Head& head) const {
    return get_bits(head, label_at_, shape_.label_bits);
  }
  [[nodiscard]] std::uint64_t note_in(const Head& head) const {
    return get_bits(head, note_at_, shape_.note_bits);
  }
  void copy_row(const Word& word, Limbs row) const { copy_bits(word, row_at_, row, 0, row_bits_); }

  /// It does not depend on the numbers of strands.
  [[nodiscard]] NoteKey note_key(std::uint64_t label) const;
  [[nodiscard]] std::uint64_t note_for(std::uint64_t label) const;

  struct Place {
    std::size_t row = 0;
    bool lies = false;
  };

  /// Nullopt where the word is not this file's.
  [[nodiscard]] std::optional<Place> place_of(const Head& head) const;

 private:
  PoolShape shape_;
  std::uint64_t opening_;  ///< The seal and the id.
  std::size_t label_at_;
  std::size_t note_at_;
  std::size_t row_at_;
  std::size_t row_bits_;
  Head description_{};  ///< The two numbers of strands, less one, again and again.
};

}  // namespace jdna::helix
