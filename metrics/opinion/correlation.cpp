#include "metrics/opinion/correlation.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <vector>

namespace jdna {
namespace {

std::vector<double> shared_ranks(std::span<const double> values) {
  // Means that are equal may differ in their last bits, by the order of their sums.
  constexpr double kTie = 1e-11;
  std::vector<double> sorted(values.begin(), values.end());
  std::ranges::sort(sorted);
  std::vector<double> ranks;
  ranks.reserve(values.size());
  for (const double value : values) {
    const auto below = std::ranges::lower_bound(sorted, value - kTie) - sorted.begin();
    const auto up_to = std::ranges::upper_bound(sorted, value + kTie) - sorted.begin();
    ranks.push_back(static_cast<double>(below + 1 + up_to) / 2);
  }
  return ranks;
}

}  // namespace

std::optional<double> pearson_correlation(std::span<const double> x, std::span<const double> y) {
  if (x.size() < 3 || std::ranges::min(x) == std::ranges::max(x) ||
      std::ranges::min(y) == std::ranges::max(y))
    return std::nullopt;
  const auto count = static_cast<double>(x.size());
  const double mean_x = std::accumulate(x.begin(), x.end(), 0.0) / count;
  const double mean_y = std::accumulate(y.begin(), y.end(), 0.0) / count;
  double sum_xy = 0;
  double sum_xx = 0;
  double sum_yy = 0;
  for (std::size_t at = 0; at < x.size(); ++at) {
    sum_xy += (x[at] - mean_x) * (y[at] - mean_y);
    sum_xx += (x[at] - mean_x) * (x[at] - mean_x);
    sum_yy += (y[at] - mean_y) * (y[at] - mean_y);
  }
  return std::clamp(sum_xy / std::sqrt(sum_xx * sum_yy), -1.0, 1.0);
}

std::optional<double> spearman_correlation(std::span<const double> x, std::span<const double> y) {
  return pearson_correlation(shared_ranks(x), shared_ranks(y));
}

}  // namespace jdna
