#include "metrics/measures/psnr.hpp"
#include "metrics/metric.hpp"

namespace jdna {
namespace quality {
namespace {

/// The Common Test Conditions weigh the decibels 6:1:1, not the errors.
double psnr_yuv_db(const Picture& x, const Picture& y) {
  return (6 * psnr_db(x.y, y.y) + psnr_db(x.u, y.u) + psnr_db(x.v, y.v)) / 8;
}

}  // namespace
}  // namespace quality

Metric psnr_yuv_metric() {
  return {.info = {.name = "psnr_yuv", .label = "PSNR-YUV", .unit = "dB"},
          .prepare = [](const quality::Picture& x, const MetricOptions&) -> Measure {
            return [&x](const quality::Picture& y) { return quality::psnr_yuv_db(x, y); };
          }};
}

}  // namespace jdna
