#include <vector>

#include "metrics/metric.hpp"

namespace jdna {

Metric psnr_y_metric();
Metric psnr_yuv_metric();
Metric ms_ssim_metric();
Metric iw_ssim_metric();
Metric vmaf_metric();
Metric vif_metric();
Metric psnr_hvs_m_metric();
Metric nlpd_metric();
Metric fsim_metric();
Metric psnr_hvs_metric();

// In the order of the columns of results.csv.
std::span<const Metric> metrics() {
  static const std::vector<Metric> table{
      psnr_y_metric(), psnr_yuv_metric(),   ms_ssim_metric(), iw_ssim_metric(), vmaf_metric(),
      vif_metric(),    psnr_hvs_m_metric(), nlpd_metric(),    fsim_metric(),    psnr_hvs_metric()};
  return table;
}

}  // namespace jdna
