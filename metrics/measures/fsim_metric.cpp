// Zhang, Zhang, Mou and Zhang, "FSIM: a feature similarity index for image quality assessment"
// (2011), in its colour form, with the conventions of IQA-pytorch 0.1.
#include <algorithm>
#include <cmath>

#include "metrics/kernels/each_sample.hpp"
#include "metrics/measures/phase_congruency.hpp"
#include "metrics/metric.hpp"

namespace jdna {
namespace quality {
namespace {

struct YiqPlanes {
  Plane luma;
  Plane in_phase;
  Plane quadrature;
};

/// The means of square blocks, so large that the shorter side comes near 256.
YiqPlanes reduced_yiq(const Image& image) {
  // Ties go to even, as in Python: 640 gives 2.
  const int block =
      std::max(1, static_cast<int>(std::nearbyint(std::min(image.width, image.height) / 256.0)));
  const int width = image.width / block;
  const int height = image.height / block;
  const int channels = image.channels;
  const int stride = image.width * channels;
  const auto scale = static_cast<float>(kToEightBits / (block * block));
  YiqPlanes planes{{width, height}, {width, height}, {width, height}};
  each_band(height, [&](int top, int bottom) {
    Grid<int> lines(stride, 2);
    int* const columns = lines.row(0);
    int* const runs = lines.row(1);  // Sums of blocks, starting at every pixel.
    for (int y = top; y < bottom; ++y) {
      std::fill_n(columns, 2 * stride, 0);
      for (std::ptrdiff_t row = y * block; row < (y + 1) * block; ++row) {
        each_sample(stride, [=, in = image.samples.data() + row * stride](int i) {
          columns[i] += widened(in[i]);
        });
      }
      for (int shift = 0; shift < block * channels; shift += channels) {
        each_sample(stride - shift, [=](int i) { runs[i] += columns[i + shift]; });
      }
      each_sample(width, [=, luma = planes.luma.row(y), in_phase = planes.in_phase.row(y),
                          quadrature = planes.quadrature.row(y)](int x) {
        const int* const sums = runs + x * block * channels;
        const float red = static_cast<float>(sums[0]) * scale;
        const auto green_at = channels / 2;
        const float green = static_cast<float>(sums[green_at]) * scale;
        const float blue = static_cast<float>(sums[channels - 1]) * scale;
        luma[x] = 0.299F * red + 0.587F * green + 0.114F * blue;
        in_phase[x] = 0.596F * red - 0.274F * green - 0.322F * blue;
        quadrature[x] = 0.211F * red - 0.523F * green + 0.312F * blue;
      });
    }
  });
  return planes;
}

/// By Scharr's operator, with zeros outside the plane.
Plane gradient_magnitude(const Plane& luma) {
  const int width = luma.width();
  Plane framed(width + 2, luma.height() + 2);
  std::fill_n(framed.row(0), framed.size(), 0.0F);
  for (int y = 0; y < luma.height(); ++y) std::copy_n(luma.row(y), width, framed.row(y + 1) + 1);
  Plane gradient(width, luma.height());
  for (int y = 0; y < luma.height(); ++y) {
    each_sample(width, [a = framed.row(y), b = framed.row(y + 1), c = framed.row(y + 2),
                        out = gradient.row(y)](int x) {
      const float across = 3 * (a[x] - a[x + 2] + (c[x] - c[x + 2])) + 10 * (b[x] - b[x + 2]);
      const float down = 3 * (a[x] - c[x] + (a[x + 2] - c[x + 2])) + 10 * (a[x + 1] - c[x + 1]);
      out[x] = std::sqrt(across * across + down * down) / 16;
    });
  }
  return gradient;
}

float feature_similarity(float a, float b, float constant) {
  return (2 * a * b + constant) / (a * a + b * b + constant);
}

class Fsim {
 public:
  explicit Fsim(const Picture& reference)
      : planes_(reduced_yiq(*reference.rgb)),
        phase_congruency_(planes_.luma.width(), planes_.luma.height()),
        congruency_(phase_congruency_.of(planes_.luma)),
        gradient_(gradient_magnitude(planes_.luma)) {}

  [[nodiscard]] double score(const Picture& distorted) const {
    const YiqPlanes planes = reduced_yiq(*distorted.rgb);
    Plane congruency = phase_congruency_.of(planes.luma);
    Plane gradient = gradient_magnitude(planes.luma);
    const auto count = static_cast<int>(gradient.size());
    // Both are written over the planes that they are made from.
    float* const weight = congruency.row(0);
    float* const similarity = gradient.row(0);
    each_sample(count, [=, phase_x = congruency_.row(0), gradient_x = gradient_.row(0),
                        i_x = planes_.in_phase.row(0), i_y = planes.in_phase.row(0),
                        q_x = planes_.quadrature.row(0), q_y = planes.quadrature.row(0)](int k) {
      const float phase_y = weight[k];
      const float gradient_y = similarity[k];
      const float colour = std::abs(feature_similarity(i_x[k], i_y[k], 200) *
                                    feature_similarity(q_x[k], q_y[k], 200));
      similarity[k] = feature_similarity(phase_x[k], phase_y, 0.85F) *
                      feature_similarity(gradient_x[k], gradient_y, 160) *
                      inline_exp2(0.03F * inline_log2(colour + 1e-12F));
      weight[k] = larger(phase_x[k], phase_y);
    });
    const double total_weight = sum_of(weight, count);
    if (total_weight == 0) throw UndefinedMetric("neither picture has any features to compare");
    return dot_product(similarity, weight, count) / total_weight;
  }

 private:
  YiqPlanes planes_;
  PhaseCongruency phase_congruency_;
  Plane congruency_;
  Plane gradient_;
};

}  // namespace
}  // namespace quality

Metric fsim_metric() {
  return {.info = {.name = "fsim", .label = "FSIMc", .saturates_at_one = true},
          .min_side = 2,
          .prepare = prepare_as<quality::Fsim>};
}

}  // namespace jdna
