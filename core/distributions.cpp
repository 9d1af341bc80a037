#include "core/distributions.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>

namespace jdna {
namespace {

// Transformed rejection with squeeze (Hörmann 1993, algorithm PTRS), for means of 10 and more.
std::uint64_t draw_large_poisson(Random& random, double mean) {
  const double b = 0.931 + 2.53 * std::sqrt(mean);
  const double a = -0.059 + 0.02483 * b;
  const double inverse_alpha = 1.1239 + 1.1328 / (b - 3.4);
  const double squeeze = 0.9277 - 3.6224 / (b - 2);
  while (true) {
    const double u = random.uniform() - 0.5;
    const double v = random.uniform();
    const double us = 0.5 - std::abs(u);
    const double k = std::floor((2 * a / us + b) * u + mean + 0.43);
    if (us >= 0.07 && v <= squeeze) return static_cast<std::uint64_t>(k);
    if (k < 0 || (us < 0.013 && v > us)) continue;
    int sign = 0;  // std::lgamma keeps this in a global, which threads would share.
    if (std::log(v * inverse_alpha / (a / (us * us) + b)) <=
        k * std::log(mean) - mean - lgamma_r(k + 1, &sign))
      return static_cast<std::uint64_t>(k);
  }
}

}  // namespace

// Marsaglia's polar method.
double draw_normal(Random& random) {
  while (true) {
    const double x = 2 * random.uniform() - 1;
    const double y = 2 * random.uniform() - 1;
    const double square = x * x + y * y;
    if (square > 0 && square < 1) return x * std::sqrt(-2 * std::log(square) / square);
  }
}

// Marsaglia and Tsang (2000).
double draw_gamma(Random& random, double shape) {
  if (shape < 1) {
    const double shrink = std::pow(1 - random.uniform(), 1 / shape);
    return shrink * draw_gamma(random, shape + 1);
  }
  const double d = shape - 1.0 / 3;
  const double c = 1 / std::sqrt(9 * d);
  while (true) {
    const double x = draw_normal(random);
    const double root = 1 + c * x;
    if (root <= 0) continue;
    const double v = root * root * root;
    const double u = random.uniform();
    if (u < 1 - 0.0331 * x * x * x * x || std::log(u) < x * x / 2 + d * (1 - v + std::log(v)))
      return d * v;
  }
}

std::uint64_t draw_poisson(Random& random, double mean) {
  if (mean >= 10) return draw_large_poisson(random, mean);
  double left = random.uniform();
  double mass = std::exp(-mean);
  std::uint64_t count = 0;
  while (left >= mass && mass > 0) {
    left -= mass;
    mass *= mean / static_cast<double>(++count);
  }
  return count;
}

Discrete::Discrete(std::span<const double> weights) {
  const double total = std::accumulate(weights.begin(), weights.end(), 0.0);
  if (total <= 0) return;
  double sum = 0;
  for (const double weight : weights) {
    mean_ += static_cast<double>(cumulative_.size()) * weight / total;
    sum += weight;
    cumulative_.push_back(sum / total);
  }
}

Permutation::Permutation(std::uint64_t size, Random random) : size_(size), key_(random.next()) {
  const int bits =
      std::max(4, static_cast<int>(std::bit_width(std::max<std::uint64_t>(size, 1) - 1)));
  low_bits_ = bits / 2;
  high_bits_ = bits - low_bits_;
}

std::uint64_t Permutation::operator()(std::uint64_t index) const {
  constexpr std::uint64_t kDoubleRounds = 3;
  do {
    std::uint64_t low = index & ((std::uint64_t{1} << low_bits_) - 1);
    std::uint64_t high = index >> low_bits_;
    for (std::uint64_t round = 0; round < kDoubleRounds; ++round) {
      high ^= mix64(key_ ^ (low << 3 | 2 * round)) >> (64 - high_bits_);
      low ^= mix64(key_ ^ (high << 3 | (2 * round + 1))) >> (64 - low_bits_);
    }
    index = high << low_bits_ | low;
  } while (index >= size_);
  return index;
}

}  // namespace jdna
