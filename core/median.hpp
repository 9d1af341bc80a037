#pragma once
#include <algorithm>
#include <vector>

namespace jdna {

/// The middle value, or the upper of the middle two; 0 for no values.
template <class Number>
[[nodiscard]] Number median_of(std::vector<Number> values) {
  if (values.empty()) return 0;
  const auto middle = values.begin() + std::ssize(values) / 2;
  std::ranges::nth_element(values, middle);
  return *middle;
}

}  // namespace jdna
