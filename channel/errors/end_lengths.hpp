#pragma once
#include <algorithm>
#include <numeric>
#include <vector>

#include "core/distributions.hpp"
#include "core/random.hpp"

namespace jdna::channel {

/// How many bases an end loses or gains, from weights for 0, 1, 2... Any number but `usual` is
/// noise, whose chance the noise scale multiplies.
class EndLengths {
 public:
  EndLengths() = default;
  EndLengths(std::vector<double> weights, std::size_t usual, double scale) : usual_(usual) {
    const double total = std::accumulate(weights.begin(), weights.end(), 0.0);
    if (usual < weights.size()) weights[usual] = 0;
    const double unusual = std::accumulate(weights.begin(), weights.end(), 0.0);
    if (unusual <= 0) return;
    chance_ = std::min(1.0, scale * unusual / total);
    lengths_ = Discrete(weights);
  }

  [[nodiscard]] std::size_t draw(Random& random) const {
    return chance_ > 0 && random.chance(chance_) ? lengths_.draw(random) : usual_;
  }

  [[nodiscard]] double mean() const {
    return chance_ * lengths_.mean() + (1 - chance_) * static_cast<double>(usual_);
  }

 private:
  std::size_t usual_ = 0;
  double chance_ = 0;
  Discrete lengths_;
};

}  // namespace jdna::channel
