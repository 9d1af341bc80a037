#pragma once
#include <array>
#include <vector>

#include "metrics/kernels/moments.hpp"
#include "metrics/kernels/plane.hpp"

// The features of VMAF that one frame has, as the fixed-point code of libvmaf 2.2.1 defines them on
// 10-bit luma. Its roundings are kept where they show in the score. Each class is made from the
// reference, which must outlive it.
namespace jdna::quality {

/// vif_scale0 to vif_scale3. Taps, borders and flat areas differ from those of the metric `vif`.
class VmafFidelity {
 public:
  static constexpr std::size_t kScales = 4;

  explicit VmafFidelity(const Plane& reference);
  VmafFidelity(const VmafFidelity&) = delete;
  VmafFidelity& operator=(const VmafFidelity&) = delete;

  [[nodiscard]] std::array<double, kScales> of(const Plane& distorted) const;

 private:
  std::array<Plane, kScales - 1> halves_;
  LocalMoments<float> finest_;
  std::vector<LocalMoments<double>> coarser_;  ///< Their samples have 16 bits.
};

/// adm2: the share of the reference's detail that can still be seen (Li, Zhang, Ma and Ngan, 2011).
class VmafDetail {
 public:
  /// The horizontal, vertical and diagonal wavelet coefficients of one level.
  using Bands = std::array<Plane, 3>;
  using Levels = std::array<Bands, 4>;

  explicit VmafDetail(const Plane& reference);

  [[nodiscard]] double of(const Plane& distorted) const;

 private:
  Levels levels_;
  double reference_detail_ = 0;
};

}  // namespace jdna::quality
