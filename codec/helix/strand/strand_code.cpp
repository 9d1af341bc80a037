#include "codec/helix/strand/strand_code.hpp"

#include <cstring>

#include "codec/helix/strand/scrambler.hpp"
#include "core/sequence.hpp"

namespace jdna::helix {

StrandCode::StrandCode(const CodeSpec& spec) : spec_(spec), key_(key_of(spec)) {
  word_bits_ = static_cast<std::size_t>(
      spec.kind == CodeKind::kTree ? tree_.emplace(spec).word_bits()
                                   : dense_.emplace(spec.length_nt, spec.max_run).word_bits());
}

bool StrandCode::write(Word& word, char* strand) const {
  scramble(word, word_bits_, key_);
  if (tree_) return tree_->write(word, strand);
  dense_->write(word, strand);
  return true;
}

bool StrandCode::fits(BaseView bases) const {
  return bases.size() == static_cast<std::size_t>(spec_.length_nt) &&
         keeps_run_limit(bases, spec_.max_run);
}

bool StrandCode::read_fitting(BaseView bases, Word& word) const {
  if (!(tree_ ? tree_->read(bases, word) : dense_->read(bases, word))) return false;
  unscramble(word, word_bits_, key_);
  return (word[0] & low_ones(seal_bits())) == 0;
}

// The loops below are written without tables or early exits so that the compiler vectorises them.

BothWays::BothWays(std::string_view letters) : size_(letters.size() <= kRoom ? letters.size() : 0) {
  const std::size_t size = size_;
  for (std::size_t at = 0; at < size; ++at) {
    const auto letter = static_cast<std::uint8_t>(letters[at]);
    // Bits 1 to 3 of the four letters happen to give their codes.
    const auto code = static_cast<std::uint8_t>((letter >> 1 ^ letter >> 2) & 3);
    const auto known = static_cast<std::uint8_t>((letter == 'A') + (letter == 'C') +
                                                 (letter == 'G') + (letter == 'T'));
    forward_[at] = known != 0 ? code : kUnknownBase;
  }
  std::size_t at = 0;
  for (; at + 8 <= size; at += 8) {
    std::uint64_t eight = 0;
    std::memcpy(&eight, &forward_[size - at - 8], 8);
    eight = __builtin_bswap64(eight) ^ 0x0303030303030303;
    std::memcpy(&reverse_[at], &eight, 8);
  }
  for (; at < size; ++at) reverse_[at] = forward_[size - 1 - at] ^ 3;
}

bool keeps_run_limit(BaseView bases, int max_run) {
  const auto back = static_cast<std::size_t>(max_run);
  const std::size_t middle = std::min<std::size_t>(2, back);
  std::uint8_t faults = 0;
  for (const std::uint8_t base : bases) faults |= base & kUnknownBase;
  for (std::size_t at = back; at < bases.size(); ++at) {
    const std::uint8_t base = bases[at];
    faults |= static_cast<std::uint8_t>((base == bases[at - 1]) & (base == bases[at - middle]) &
                                        (base == bases[at - back]));
  }
  return faults == 0;
}

}  // namespace jdna::helix
