#include "metrics/measures/psnr.hpp"
#include "metrics/metric.hpp"

namespace jdna {

Metric psnr_y_metric() {
  return {.info = {.name = "psnr_y", .label = "PSNR-Y", .unit = "dB"},
          .prepare = [](const quality::Picture& x, const MetricOptions&) -> Measure {
            return [&x](const quality::Picture& y) { return quality::psnr_db(x.y, y.y); };
          }};
}

}  // namespace jdna
