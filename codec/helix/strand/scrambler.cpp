#include "codec/helix/strand/scrambler.hpp"

#include "core/random.hpp"

namespace jdna::helix {
namespace {

constexpr std::uint64_t kLimbStride = 0x9e3779b97f4a7c15;
constexpr std::uint64_t kHeadFactor = 0xbf58476d1ce4e5b9;
constexpr std::uint64_t kHeadDivisor = 0x96de1b173f119089;
static_assert(kHeadFactor * kHeadDivisor == 1);

/// A permutation of the numbers of `width` bits. Each shift undoes itself, so the inverse factor
/// gives the inverse permutation.
std::uint64_t stir_head(std::uint64_t head, std::size_t width, std::uint64_t factor) {
  const std::size_t shift = (width + 1) / 2;
  for (int round = 0; round < 3; ++round)
    head = ((head ^ head >> shift) * factor) & low_ones(width);
  return head ^ head >> shift;
}

void mask_tail(Limbs word, std::size_t bits) {
  for (std::size_t limb = 1; limb < limbs_for(bits); ++limb)
    word[limb] ^= mix64(word[0] + limb * kLimbStride) & low_ones(bits - 64 * limb);
}

std::uint64_t hash_of_tail(LimbView word, std::size_t bits, std::uint64_t key) {
  std::uint64_t hash = mix64(key);
  for (std::size_t limb = 1; limb < limbs_for(bits); ++limb) hash = mix64(hash ^ word[limb]);
  return hash & low_ones(bits);
}

}  // namespace

void scramble(Limbs word, std::size_t bits, std::uint64_t key) {
  mask_tail(word, bits);
  word[0] = stir_head(word[0], std::min<std::size_t>(bits, 64), kHeadFactor) ^
            hash_of_tail(word, bits, key);
}

void unscramble(Limbs word, std::size_t bits, std::uint64_t key) {
  word[0] = stir_head(word[0] ^ hash_of_tail(word, bits, key), std::min<std::size_t>(bits, 64),
                      kHeadDivisor);
  mask_tail(word, bits);
}

}  // namespace jdna::helix
