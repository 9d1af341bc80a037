#include "codec/helix/strand/dense_code.hpp"

#include <algorithm>
#include <bit>

#include "codec/helix/strand/bits.hpp"
#include "core/sequence.hpp"

namespace jdna::helix {
namespace {

constexpr std::size_t kUnitBits = 32;
constexpr std::uint64_t kWeightForNewUnit = std::uint64_t{1} << 56;

}  // namespace

DenseCode::DenseCode(int length_nt, int max_run) : multiples_(static_cast<std::size_t>(length_nt)) {
  const auto run_limit = static_cast<std::size_t>(max_run);
  std::array<std::uint64_t, kLongestRun> later{};  // The weights of the next positions.
  stretches_.push_back({.end = multiples_.size()});
  for (std::size_t position = multiples_.size(); position-- > 0;) {
    if (later[0] >= kWeightForNewUnit) {
      for (std::uint64_t& weight : later) weight >>= kUnitBits;
      stretches_.back().begin = position + 1;
      stretches_.push_back({.end = position + 1});
    }
    // A weight counts the ways to go on from a new run: it reaches the end, or one of 3 others
    // starts.
    std::uint64_t weight = multiples_.size() - position <= run_limit ? 1 : 0;
    for (std::size_t run = 0; run < run_limit; ++run) weight += 3 * later[run];
    later = {weight, later[0], later[1]};
    multiples_[position] = {0, weight, 2 * weight, 3 * weight};
  }
  word_bits_ =
      static_cast<int>(std::bit_width(multiples_[0][1]) + 1 + kUnitBits * (stretches_.size() - 1));
}

void DenseCode::write(const Word& word, char* strand) const {
  const auto* multiples = multiples_.data();
  std::uint64_t rest = get_bits(word, kUnitBits * stretches_.size(), kUnitBits);
  std::uint64_t base = 3;  // So that the first digit is the first base.
  for (std::size_t unit = stretches_.size(); unit-- > 0;) {
    rest = rest << kUnitBits | get_bits(word, kUnitBits * unit, kUnitBits);
    const Stretch stretch = stretches_[unit];
    for (std::size_t position = stretch.begin; position < stretch.end; ++position) {
      // Long division without branches: a subtraction that does not fit wraps round, which sets
      // its top bit and makes it the larger.
      const std::uint64_t less_two = rest - multiples[position][2];
      rest = std::min(rest, less_two);
      const std::uint64_t less_one = rest - multiples[position][1];
      rest = std::min(rest, less_one);
      base -= 2 * (less_two >> 63) + (less_one >> 63);
      strand[position] = kBases[base & 3];
    }
  }
}

bool DenseCode::read(BaseView bases, Word& word) const {
  std::array<std::uint8_t, kMaxInsertNt> digits;
  digits[0] = bases[0];
  for (std::size_t position = 1; position < bases.size(); ++position)
    digits[position] = static_cast<std::uint8_t>((bases[position] - bases[position - 1] - 1) & 3);

  std::uint64_t sum = 0;
  const auto emit_unit = [&](std::size_t unit) {
    word[unit / 2] = unit % 2 == 0 ? sum & low_ones(kUnitBits) : word[unit / 2] | sum << kUnitBits;
    sum >>= kUnitBits;
  };
  for (std::size_t unit = 0; unit < stretches_.size(); ++unit) {
    const Stretch stretch = stretches_[unit];
#pragma GCC unroll 4
    for (std::size_t position = stretch.begin; position < stretch.end; ++position)
      sum += multiples_[position][digits[position]];
    emit_unit(unit);
  }
  emit_unit(stretches_.size());
  return get_bits(word, static_cast<std::size_t>(word_bits_), 1) == 0;
}

}  // namespace jdna::helix
