#pragma once
#include "codec/helix/strand/bits.hpp"

namespace jdna::helix {

/// Permutes the words of `bits` bits, so that any data looks random. A change to the first 64 bits
/// of a word changes all of its strand; any damage to a strand changes those 64 bits at random.
void scramble(Limbs word, std::size_t bits, std::uint64_t key);

/// The inverse of `scramble`.
void unscramble(Limbs word, std::size_t bits, std::uint64_t key);

}  // namespace jdna::helix
