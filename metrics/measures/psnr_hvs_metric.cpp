#include "metrics/measures/psnr_hvs.hpp"
#include "metrics/metric.hpp"

namespace jdna {

/// Not one of the nine, but what the reference framework prints in place of PSNR-HVS-M.
Metric psnr_hvs_metric() {
  return {.info = {.name = "psnr_hvs", .label = "PSNR-HVS", .unit = "dB", .in_ctc = false},
          .prepare = [](const quality::Picture& x, const MetricOptions&) -> Measure {
            return [&x](const quality::Picture& y) { return psnr_hvs_db(x.y, y.y, nullptr); };
          }};
}

}  // namespace jdna
