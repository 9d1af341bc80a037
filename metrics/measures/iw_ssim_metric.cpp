// Wang and Li, "Information content weighting for perceptual image quality assessment" (2011),
// with the conventions of Python-IW-SSIM.
#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "metrics/kernels/each_sample.hpp"
#include "metrics/measures/information_weights.hpp"
#include "metrics/measures/ssim.hpp"
#include "metrics/metric.hpp"

namespace jdna {
namespace quality {
namespace {

using LaplacianPyramid = std::array<Plane, kSsimScales>;

/// Of the published pyramid at this scale: its filter doubles the brightness at each one.
double pyramid_gain(std::size_t scale) { return kToEightBits * (1 << scale); }

template <class To, class From>
Grid<To> with_precision(const Grid<From>& plane) {
  Grid<To> result(plane.width(), plane.height());
  std::transform(plane.row(0), plane.row(plane.height()), result.row(0),
                 [](From sample) { return static_cast<To>(sample); });
  return result;
}

template <class Real>
Grid<Real> spread_with_zeros(const Grid<Real>& half, int width, int height) {
  Grid<Real> spread(width, height);
  each_band(height, [&](int top, int bottom) {
    std::fill(spread.row(top), spread.row(bottom), Real{0});
    for (int y = top + top % 2; y < bottom; y += 2) {
      for (int x = 0; x < half.width(); ++x) spread.row(y)[2 * x] = half.row(y / 2)[x];
    }
  });
  return spread;
}

/// Returns the plane at half its size, and puts what that lacks into `band`.
template <class Real>
Grid<Real> split_off_band(const Grid<Real>& plane, Real gain, Plane& band) {
  const Window reduce{{1 / 16.0, 4 / 16.0, 6 / 16.0, 4 / 16.0, 1 / 16.0}, Border::kMirror};
  const Window expand{{1 / 8.0, 4 / 8.0, 6 / 8.0, 4 / 8.0, 1 / 8.0}, Border::kMirror};
  Grid<Real> half = filter_and_halve(plane, reduce);
  const Grid<Real> spread = spread_with_zeros(half, plane.width(), plane.height());
  band = Plane(plane.width(), plane.height());
  each_band(plane.height(), [&](int top, int bottom) {
    RowFilter filter(spread, expand);
    for (int y = top; y < bottom; ++y) {
      each_sample(plane.width(),
                  [gain, in = plane.row(y), low = filter.row(y), out = band.row(y)](int x) {
                    out[x] = static_cast<float>((in[x] - low[x]) * gain);
                  });
    }
  });
  return half;
}

/// Four bands, and the low-pass rest without its gain. The weights tell a flat area from the
/// faintest structure, so the filters must be exact. With whole numbers and these taps they are: in
/// single precision for the first band, and in double for the others.
LaplacianPyramid laplacian_pyramid(const Plane& luma) {
  LaplacianPyramid pyramid;
  Grid<double> rest =
      with_precision<double>(split_off_band(luma, static_cast<float>(pyramid_gain(0)), pyramid[0]));
  for (std::size_t scale = 1; scale + 1 < kSsimScales; ++scale) {
    rest = split_off_band(rest, pyramid_gain(scale), pyramid[scale]);
  }
  pyramid.back() = with_precision<float>(rest);
  return pyramid;
}

class IwSsim {
 public:
  explicit IwSsim(const Picture& reference)
      : pyramid_(laplacian_pyramid(reference.y)),
        coarsest_(pyramid_.back(), ssim_window(), 0, pyramid_gain(kSsimScales - 1)) {
    for (std::size_t scale = 0; scale + 1 < kSsimScales; ++scale) {
      const bool last_band = scale + 2 == kSsimScales;
      weights_.emplace_back(pyramid_[scale], last_band ? nullptr : &pyramid_[scale + 1]);
      moments_.emplace_back(pyramid_[scale], ssim_window());
    }
  }

  [[nodiscard]] double score(const Picture& distorted) const {
    const LaplacianPyramid pyramid = laplacian_pyramid(distorted.y);
    double product =
        std::pow(std::abs(mean_ssim(coarsest_, pyramid.back())), kSsimExponents.back());
    for (std::size_t scale = 0; scale < moments_.size(); ++scale) {
      const auto pool = [&](const TileMoments<float>& moments) {
        const int count = moments.tile.count();
        float* const weights = moments.scratch + count;
        contrast_structure(moments);
        weights_[scale].weigh(pyramid[scale], moments.tile, weights);
        return Fraction{dot_product(moments.scratch, weights, count), sum_of(weights, count)};
      };
      const Fraction similarity = moments_[scale].pooled(pyramid[scale], pool);
      if (similarity.denominator == 0) {
        throw UndefinedMetric("the pictures are constant at one of their scales");
      }
      product *= std::pow(std::abs(similarity.value()), kSsimExponents[scale]);
    }
    return product;
  }

 private:
  LaplacianPyramid pyramid_;
  LocalMoments<double> coarsest_;
  std::vector<InformationWeights> weights_;
  std::vector<LocalMoments<float>> moments_;
};

}  // namespace
}  // namespace quality

Metric iw_ssim_metric() {
  return {.info = {.name = "iw_ssim", .label = "IW-SSIM", .saturates_at_one = true},
          .min_side = quality::kSsimMinSide,
          .prepare = prepare_as<quality::IwSsim>};
}

}  // namespace jdna
