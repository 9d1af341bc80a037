#pragma once
#include <cstdint>
#include <span>
#include <vector>

#include "core/random.hpp"

// The standard library leaves its distributions' algorithms open, so their draws differ between
// compilers. These do not.
namespace jdna {

/// Mean 0, standard deviation 1.
[[nodiscard]] double draw_normal(Random& random);

/// Scale 1, so that mean and variance both equal `shape`, which must be positive.
[[nodiscard]] double draw_gamma(Random& random, double shape);

/// Takes constant time, whatever the mean.
[[nodiscard]] std::uint64_t draw_poisson(Random& random, double mean);

/// Draws an index in proportion to its weight. Meant for short tables.
class Discrete {
 public:
  /// No weights, or only zeros, always give index 0.
  explicit Discrete(std::span<const double> weights = {});

  [[nodiscard]] std::size_t draw(Random& random) const {
    return cumulative_.size() < 2 ? 0 : at(random.uniform());
  }

  /// The index whose share of [0, 1) holds `uniform`.
  [[nodiscard]] std::size_t at(double uniform) const {
    std::size_t index = 0;
    while (index + 1 < cumulative_.size() && uniform >= cumulative_[index]) ++index;
    return index;
  }

  [[nodiscard]] double mean() const { return mean_; }

 private:
  std::vector<double> cumulative_;
  double mean_ = 0;
};

/// A random order of [0, size) that takes no memory: a Feistel network with cycle walking.
class Permutation {
 public:
  Permutation(std::uint64_t size, Random random);

  /// `index` must be below the size.
  [[nodiscard]] std::uint64_t operator()(std::uint64_t index) const;

 private:
  std::uint64_t size_;
  std::uint64_t key_;
  int low_bits_;
  int high_bits_;
};

}  // namespace jdna
