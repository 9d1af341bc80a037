#pragma once
#include <array>
#include <bit>
#include <cstdint>
#include <span>
#include <string_view>
#include <utility>

#include "core/bytes.hpp"

namespace jdna {

/// Where all of a trial's randomness comes from.
struct Seed {
  std::uint64_t value = 1;
  std::uint64_t trial = 1;
};

/// The SplitMix64 finaliser: a bijection that spreads each input bit over the whole word.
[[nodiscard]] constexpr std::uint64_t mix64(std::uint64_t word) {
  word = (word ^ (word >> 30)) * 0xbf58476d1ce4e5b9;
  word = (word ^ (word >> 27)) * 0x94d049bb133111eb;
  return word ^ (word >> 31);
}

/// A xoshiro256** stream (Blackman and Vigna) named by (seed, trial, stage, item), so that no draw
/// depends on the order of work or on the standard library.
class Random {
 public:
  Random(Seed seed, std::string_view stage)
      : Random(mix64(hash_text(stage, mix64(seed.value)) + kGolden * seed.trial)) {}

  /// The stream of one item. It does not depend on what was drawn from this stream.
  [[nodiscard]] Random for_item(std::uint64_t item) const {
    return Random(mix64(key_ ^ mix64(item + kGolden)));
  }

  std::uint64_t next() {
    const std::uint64_t result = std::rotl(state_[1] * 5, 7) * 9;
    const std::uint64_t shifted = state_[1] << 17;
    state_[2] ^= state_[0];
    state_[3] ^= state_[1];
    state_[1] ^= state_[2];
    state_[0] ^= state_[3];
    state_[2] ^= shifted;
    state_[3] = std::rotl(state_[3], 45);
    return result;
  }

  /// In [0, 1).
  double uniform() { return static_cast<double>(next() >> 11) * 0x1p-53; }

  bool chance(double probability) { return uniform() < probability; }

  /// In [0, bound), with a bias below bound / 2^64.
  std::uint64_t below(std::uint64_t bound) {
    return static_cast<std::uint64_t>((static_cast<__uint128_t>(next()) * bound) >> 64);
  }

  template <class Items>
  void shuffle(Items& items) {
    using std::swap;
    for (std::size_t left = items.size(); left > 1; --left)
      swap(items[left - 1], items[below(left)]);
  }

 private:
  static constexpr std::uint64_t kGolden = 0x9e3779b97f4a7c15;

  explicit Random(std::uint64_t key) : key_(key) {
    for (std::uint64_t& word : state_) word = mix64(key += kGolden);
  }

  std::uint64_t key_;
  std::array<std::uint64_t, 4> state_{};
};

}  // namespace jdna
