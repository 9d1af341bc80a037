#include "metrics/metrics.hpp"
#include "workflow/keys/stage_keys.hpp"

namespace jdna {

void declare_metric_keys(Keys& /*keys*/, MetricOptions& /*options*/) {}

}  // namespace jdna
