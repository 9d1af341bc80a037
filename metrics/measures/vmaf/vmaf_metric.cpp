// Netflix's VMAF of a single frame, which has no motion.
#include <memory>
#include <utility>

#include "metrics/measures/vmaf/features.hpp"
#include "metrics/measures/vmaf/model.hpp"
#include "metrics/metric.hpp"

namespace jdna {
namespace quality {
namespace {

Measure prepare_vmaf(const Picture& reference, const MetricOptions& options) {
  std::shared_ptr<const VmafModel> model = find_vmaf_model(options.vmaf_model);
  if (!model) throw UndefinedMetric("its model file is missing");
  return [model = std::move(model), detail = std::make_shared<const VmafDetail>(reference.y),
          fidelity = std::make_shared<const VmafFidelity>(reference.y)](const Picture& distorted) {
    const auto vif = fidelity->of(distorted.y);
    return model->score({detail->of(distorted.y), 0, vif[0], vif[1], vif[2], vif[3]});
  };
}

void check_vmaf_model(const MetricOptions& options) { (void)find_vmaf_model(options.vmaf_model); }

}  // namespace
}  // namespace quality

Metric vmaf_metric() {
  return {.info = {.name = "vmaf", .label = "VMAF"},
          .min_side = 33,
          .prepare = quality::prepare_vmaf,
          .check = quality::check_vmaf_model};
}

}  // namespace jdna
