#include <algorithm>

#include "metrics/measures/psnr_hvs.hpp"
#include "metrics/metric.hpp"

namespace jdna {
namespace quality {
namespace {

class PsnrHvsM {
 public:
  explicit PsnrHvsM(const Picture& reference)
      : luma_(reference.y), strengths_(masking_strengths(luma_)) {}

  [[nodiscard]] double score(const Picture& distorted) const {
    Plane stronger = masking_strengths(distorted.y);
    std::transform(stronger.row(0), stronger.row(stronger.height()), strengths_.row(0),
                   stronger.row(0), [](float a, float b) { return std::max(a, b); });
    return psnr_hvs_db(luma_, distorted.y, &stronger);
  }

 private:
  const Plane& luma_;
  Plane strengths_;
};

}  // namespace
}  // namespace quality

Metric psnr_hvs_m_metric() {
  return {.info = {.name = "psnr_hvs_m", .label = "PSNR-HVS-M", .unit = "dB"},
          .prepare = prepare_as<quality::PsnrHvsM>};
}

}  // namespace jdna
