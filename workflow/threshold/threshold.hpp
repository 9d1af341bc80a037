#pragma once
#include <map>
#include <string>
#include <vector>

#include "workflow/sweep/plan.hpp"
#include "workflow/threshold/edge_search.hpp"

namespace jdna {

struct ThresholdQuestion {
  std::string key;
  EdgeQuestion edge;
  std::string metric;  ///< Empty: a trial succeeds when it decodes exactly.
  double quality = 0;  ///< What `metric` must reach.
};

/// The answer for one input and one combination of the other swept keys.
struct Threshold {
  std::string experiment;
  std::string input;
  std::string codec;
  Layer swept;
  Edge edge;
  std::map<double, TrialCount> tried;
};

/// `plan` must not sweep the key over several values. Throws ConfigError where an end of the range
/// is no valid setting, and DataError for an input that cannot be stored or a damaged VMAF model.
[[nodiscard]] std::vector<Threshold> find_thresholds(const Plan& plan,
                                                     const ThresholdQuestion& question);

}  // namespace jdna
