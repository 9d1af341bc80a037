#pragma once
#include <functional>
#include <vector>

namespace jdna {

/// A search for the highest of some quality steps whose cost stays within a limit.
struct StepSearch {
  /// The logarithm of the cost expected at each step; it must rise. Its level may be far off, and
  /// the better its shape, the fewer steps are tried.
  std::vector<double> expected_log_cost;
  double limit = 0;
  double close_enough = 0;  ///< A cost within this share below the limit ends the search.
  /// The true cost of a step. It may be called from two threads at once.
  std::function<double(int)> cost;
};

/// A step within the limit that is the last, is close enough, or whose next one is beyond the
/// limit; -1 where step 0 is beyond it. The result does not depend on the number of threads.
[[nodiscard]] int highest_step_within(const StepSearch& search);

}  // namespace jdna
