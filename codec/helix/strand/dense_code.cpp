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

DenseCode::DenseCode(int length_nt, int max_run) : weights_(static_cast<std::size_t>(length_nt)) {
  const auto run_limit = static_cast<std::size_t>(max_run);
  std::array<std::uint64_t, kLongestRun> later{};  // The weights of the next positions.
  stretches_.push_back({.end = weights_.size()});
  for (std::size_t position = weights_.size(); position-- > 0;) {
    if (later[0] >= kWeightForNewUnit) {
      for (std::uint64_t& weight : later) weight >>= kUnitBits;
      stretches_.back().begin = position + 1;
      stretches_.push_back({.end = position + 1});
    }
    // A weight counts the ways to go on from a new run: it reaches the end, or one of 3 others starts.
    std::uint64_t weight = weights_.size() - position <= run_limit ? 1 : 0;
    for (std::size_t run = 0; run < run_limit; ++run) weight += 3 * later[run];
    later = {weight, later[0], later[1]};
    weights_[position] = weight;
  }
  word_bits_ = static_cast<int>(std::bit_width(weights_[0]) + 1 +
                                kUnitBits * (stretches_.size() - 1));
}

void DenseCode::write(const Word& word, char* strand) const {
  const std::uint64_t* weights = weights_.data();
  std::uint64_t rest = get_bits(word, kUnitBits * stretches_.size(), kUnitBits);
  std::size_t base = 3;  // So that the first digit is the first base.
  for (std::size_t unit = stretches_.size(); unit-- > 0;) {
    rest = rest << kUnitBits | get_bits(word, kUnitBits * unit, kUnitBits);
    const Stretch stretch = stretches_[unit];
    for (std::size_t position = stretch.begin; position < stretch.end; ++position) {
      const std::uint64_t weight = weights[position];
      // A subtraction that wraps round is the larger, so `min` makes it only where it fits.
      base += 1 + 2 * static_cast<std::size_t>(rest >= 2 * weight);
      rest = std::min(rest, rest - 2 * weight);
      base += static_cast<std::size_t>(rest >= weight);
      rest = std::min(rest, rest - weight);
      strand[position] = kBases[base & 3];
    }
  }
}

bool DenseCode::read(BaseView bases, Word& word) const {
  const auto bits = static_cast<std::size_t>(word_bits_);
  std::array<std::uint8_t, kMaxInsertNt> digits;
  digits[0] = bases[0];
  for (std::size_t position = 1; position < bases.size(); ++position)
    digits[position] = static_cast<std::uint8_t>((bases[position] - bases[position - 1] - 1) & 3);

  std::fill_n(word.begin(), limbs_for(bits) + 1, 0);
  std::uint64_t sum = 0;
  for (std::size_t unit = 0; unit < stretches_.size(); ++unit) {
    for (std::size_t position = stretches_[unit].begin; position < stretches_[unit].end; ++position)
      sum += digits[position] * weights_[position];
    set_bits(word, kUnitBits * unit, kUnitBits, sum & low_ones(kUnitBits));
    sum >>= kUnitBits;
  }
  set_bits(word, kUnitBits * stretches_.size(), kUnitBits, sum);
  return get_bits(word, bits, 4) == 0;
}

}  // namespace jdna::helix
