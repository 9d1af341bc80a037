#include "codec/helix/outer/reed_solomon.hpp"

#include <algorithm>
#include <array>
#include <bit>

namespace jdna::helix {
namespace {

/// Sums wrap round, which leaves a convolution exact as long as its own values fit.
void walsh_transform(std::vector<std::uint64_t>& values) {
  for (std::size_t half = 1; half < values.size(); half *= 2) {
    for (std::size_t start = 0; start < values.size(); start += 2 * half) {
      for (std::size_t at = start; at < start + half; ++at) {
        const std::uint64_t high = values[at + half];
        values[at + half] = values[at] - high;
        values[at] += high;
      }
    }
  }
}

/// Berlekamp and Massey's shortest recurrence of a sequence that is given term by term.
class Recurrence {
 public:
  explicit Recurrence(const GaloisField& field) : field_(field) {}

  [[nodiscard]] std::size_t length() const { return length_; }

  void add(Symbol term) {
    terms_.push_back(term);
    ++gap_;
    Symbol miss = 0;
    for (std::size_t lag = 0; lag <= length_; ++lag)
      miss ^= field_.multiply(taps_[lag], terms_[terms_.size() - 1 - lag]);
    if (miss == 0) return;
    std::vector<Symbol> before = taps_;
    const Symbol factor = field_.divide(miss, old_miss_);
    taps_.resize(std::max(taps_.size(), old_taps_.size() + gap_));
    for (std::size_t lag = 0; lag < old_taps_.size(); ++lag)
      taps_[lag + gap_] ^= field_.multiply(old_taps_[lag], factor);
    if (2 * length_ >= terms_.size()) return;
    length_ = terms_.size() - length_;
    old_taps_ = std::move(before);
    old_miss_ = miss;
    gap_ = 0;
  }

  /// Whether the sequence holds a multiple of the powers of `point`.
  [[nodiscard]] bool has_root(Symbol point) const {
    Symbol value = 0;
    for (std::size_t lag = 0; lag <= length_; ++lag)
      value = field_.multiply(value, point) ^ taps_[lag];
    return value == 0;
  }

 private:
  const GaloisField& field_;
  std::vector<Symbol> terms_;
  std::vector<Symbol> taps_ = {1};
  std::vector<Symbol> old_taps_ = {1};
  Symbol old_miss_ = 1;
  std::size_t length_ = 0;
  std::size_t gap_ = 0;  ///< Terms since `old_taps_` was replaced.
};

}  // namespace

ReedSolomon::ReedSolomon(const GaloisField& field, std::span<const std::uint8_t> known)
    : field_(field), points_(known.size()), known_(known.begin(), known.end()) {
  known_.resize(std::bit_ceil(points_), 0);
  prepare_locator();
  prepare_basis();
}

void ReedSolomon::prepare_locator() {
  const std::size_t size = known_.size();
  std::vector<std::uint64_t> erased(size);
  std::vector<std::uint64_t> logs(size);
  for (std::size_t point = 0; point < size; ++point) {
    erased[point] = known_[point] ? 0 : 1;
    logs[point] = field_.log(static_cast<Symbol>(point));
  }
  walsh_transform(erased);
  walsh_transform(logs);
  for (std::size_t point = 0; point < size; ++point) logs[point] *= erased[point];
  walsh_transform(logs);
  for (const std::uint64_t sum : logs) {
    const auto log = static_cast<std::uint32_t>(sum >> std::countr_zero(size));
    locator_logs_.push_back(static_cast<Symbol>(log % field_.order()));
  }
}

void ReedSolomon::prepare_basis() {
  const std::size_t size = known_.size();
  twiddles_.assign(size, 0);
  derivative_logs_.assign(size, 0);
  // At each level, the polynomial that vanishes on the points below `half`. It is linear, so its
  // values at the powers of two say everything.
  std::array<Symbol, kMaxSymbolBits> at_power{};
  for (std::size_t bit = 0; bit < field_.bits(); ++bit)
    at_power[bit] = static_cast<Symbol>(1 << bit);
  Symbol slope = 1;
  for (std::size_t level = 0, half = 1; half < size; ++level, half *= 2) {
    const Symbol norm = at_power[level];
    for (std::size_t start = 2 * half; start < size; start += 2 * half) {
      const Symbol lowest = at_power[static_cast<std::size_t>(std::countr_zero(start))];
      twiddles_[start + half] =
          twiddles_[(start & (start - 1)) + half] ^ field_.divide(lowest, norm);
    }
    const std::uint32_t slope_log = field_.log(field_.divide(slope, norm));
    for (std::size_t at = 0; at < half; ++at) {
      derivative_logs_[half + at] =
          static_cast<Symbol>((derivative_logs_[at] + slope_log) % field_.order());
    }
    slope = field_.multiply(slope, norm);
    for (Symbol& value : at_power) value = field_.multiply(value, value ^ norm);
  }
}

void ReedSolomon::to_coefficients(std::span<Symbol> work) const {
  for (std::size_t half = 1; half < work.size(); half *= 2) {
    // Beyond the last point all values are 0, and stay so.
    for (std::size_t start = 0; start < points_; start += 2 * half) {
      const std::uint32_t log = field_.log(twiddles_[start + half]);
      for (std::size_t at = start; at < start + half; ++at) {
        work[at + half] ^= work[at];
        if (start != 0) work[at] ^= field_.scale(work[at + half], log);
      }
    }
  }
}

void ReedSolomon::to_values(std::span<Symbol> work) const {
  for (std::size_t half = work.size() / 2; half > 0; half /= 2) {
    for (std::size_t start = 0; start < points_; start += 2 * half) {
      const std::uint32_t log = field_.log(twiddles_[start + half]);
      for (std::size_t at = start; at < start + half; ++at) {
        if (start != 0) work[at] ^= field_.scale(work[at + half], log);
        work[at + half] ^= work[at];
      }
    }
  }
}

void ReedSolomon::fill(std::span<Symbol> values) const {
  // The polynomial times the erasure locator is known everywhere. At an erased point, the
  // derivative of that product is the polynomial's value times the locator's derivative.
  std::vector<Symbol> work(known_.size());
  for (std::size_t point = 0; point < points_; ++point)
    if (known_[point]) work[point] = field_.scale(values[point], locator_logs_[point]);
  to_coefficients(work);
  for (std::size_t at = 0; at < work.size(); ++at)
    work[at] = field_.scale(work[at], derivative_logs_[at]);
  // This adds the derivative to the product, which is 0 at the erased points.
  for (std::size_t at = 1; at < work.size(); ++at) {
    const std::size_t width = at & ~(at - 1);
    for (std::size_t from = at; from < at + width; ++from) work[from - width] ^= work[from];
  }
  for (std::size_t at = 0; at < work.size(); ++at)
    work[at] = field_.scale(work[at], field_.order() - derivative_logs_[at]);
  to_values(work);
  for (std::size_t point = 0; point < points_; ++point) {
    if (!known_[point])
      values[point] = field_.scale(work[point], field_.order() - locator_logs_[point]);
  }
}

std::optional<std::vector<std::size_t>> ReedSolomon::find_errors(std::span<const Symbol> values,
                                                                 std::size_t dimension,
                                                                 std::size_t most) const {
  std::vector<Symbol> points;
  std::vector<Symbol> terms;
  for (std::size_t point = 0; point < points_; ++point) {
    if (!known_[point]) continue;
    points.push_back(static_cast<Symbol>(point));
    terms.push_back(field_.scale(values[point], locator_logs_[point]));
  }
  // Syndrome j is the sum of the terms times their points to the power j. A recurrence that has
  // foretold three syndromes is believed, so that few errors take little time.
  Recurrence recurrence(field_);
  const std::size_t spare = points.size() - dimension;
  for (std::size_t taken = 0; taken < std::min(spare, 2 * recurrence.length() + 3); ++taken) {
    Symbol syndrome = 0;
    for (std::size_t at = 0; at < terms.size(); ++at) {
      syndrome ^= terms[at];
      terms[at] = field_.multiply(terms[at], points[at]);
    }
    recurrence.add(syndrome);
    if (recurrence.length() > std::min(most, spare / 2)) return std::nullopt;
  }
  std::vector<std::size_t> wrong;
  for (const Symbol point : points)
    if (recurrence.has_root(point)) wrong.push_back(point);
  if (wrong.size() != recurrence.length()) return std::nullopt;
  return wrong;
}

}  // namespace jdna::helix
