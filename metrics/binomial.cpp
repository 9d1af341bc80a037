#include "metrics/binomial.hpp"

#include <cmath>

namespace jdna {

Proportion wilson_interval(std::size_t successes, std::size_t trials, double z) {
  if (trials == 0) return {};
  const auto n = static_cast<double>(trials);
  const double share = static_cast<double>(successes) / n;
  const double centre = (n * share + z * z / 2) / (n + z * z);
  const double half_width = z * std::sqrt(n * share * (1 - share) + z * z / 4) / (n + z * z);
  return {.share = share,
          .low = successes == 0 ? 0 : centre - half_width,
          .high = successes == trials ? 1 : centre + half_width};
}

}  // namespace jdna
