#include "tests/metrics/test_pictures.hpp"

#include <algorithm>
#include <cmath>

#include "metrics/metrics.hpp"

namespace jdna::test {
namespace {

int next_below(std::uint32_t& state, int bound) {
  state = state * 1664525 + 1013904223;
  return static_cast<int>((state >> 8) % static_cast<std::uint32_t>(bound));
}

std::uint8_t clamped_level(double level) {
  return static_cast<std::uint8_t>(std::clamp(level, 0.0, 255.0));
}

}  // namespace

Image busy_picture(int width, int height) {
  Image image{width, height, 3};
  std::uint32_t state = 1;
  for (int y = 0; y < height; ++y) {
    for (int x = 0; x < width; ++x) {
      for (int channel = 0; channel < 3; ++channel) {
        const double waves = 50 * std::sin(x / 9.0 + channel) * std::cos(y / 14.0 + x * y / 900.0);
        const int edge = 2 * x + y > width ? 60 : 0;
        image.samples.push_back(clamped_level(80 + waves + edge + next_below(state, 30)));
      }
    }
  }
  return image;
}

Image drawn_picture(int width, int height) {
  Image image = constant_picture(width, height, 250);
  for (int y = 0; y < height; ++y) {
    for (int x = 0; x < width; ++x) {
      if (x > 20 && x < 63 && y > 30 && y < 75) image.samples[y * width + x] = 10;
      if (std::abs(x + 2 * y - 330) < 7) image.samples[y * width + x] = 140;
    }
  }
  return image;
}

Image constant_picture(int width, int height, std::uint8_t level) {
  return {width, height, 1, Bytes(static_cast<std::size_t>(width * height), level)};
}

Image spoilt_picture(Image image, int amplitude) {
  std::uint32_t state = 2;
  for (std::size_t i = 0; i < image.samples.size(); ++i) {
    const double gain = i < image.samples.size() / 4 ? 0.8 : 1;
    const int noise = next_below(state, 2 * amplitude + 1) - amplitude;
    image.samples[i] = clamped_level(gain * image.samples[i] + noise);
  }
  return image;
}

quality::Plane random_plane(int width, int height, std::uint32_t seed) {
  quality::Plane plane(width, height);
  std::generate_n(plane.row(0), plane.size(), [&] { return next_below(seed, 1024); });
  return plane;
}

std::optional<double> score_of(std::string_view metric, const Image& reference,
                               const Image& distorted) {
  return Scorer(reference, {.names = {std::string(metric)}}).score(distorted).at(0).value;
}

std::string tiny_vmaf_model() {
  return R"({"model_dict": {
    "feature_names": ["f_adm2_score", "f_motion2_score", "f_vif_scale0_score",
                      "f_vif_scale1_score", "f_vif_scale2_score", "f_vif_scale3_score"],
    "slopes": [0.01, 2, 2, 2, 2, 2, 2], "intercepts": [0.5, 0, 0, 0, 0, 0, 1],
    "score_clip": [0, 100],
    "model": "kernel_type rbf\ngamma 0.25\ntotal_sv 1\nrho -0.5\nSV\n1 1:2 3:2 4:2e0 5:2 6:3 \n"}})";
}

}  // namespace jdna::test
