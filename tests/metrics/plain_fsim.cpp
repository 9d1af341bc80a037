#include <algorithm>
#include <cmath>
#include <numbers>

#include "tests/metrics/plain_metrics.hpp"

namespace jdna::plain {
namespace {

using Complexes = std::vector<std::complex<double>>;
using std::numbers::pi;

Field colour_mix(const Image& image, double red, double green, double blue) {
  return {image.width, image.height, [&](int x, int y) {
            const auto level = [&](int channel) {
              const int sample = image.samples[3 * (y * image.width + x) + channel];
              return std::round(sample * 1023 / 255.0) * 255 / 1023;
            };
            return red * level(0) + green * level(1) + blue * level(2);
          }};
}

Field log_gabor(int width, int height, int scale, int orientation) {
  return {width, height, [&](int x, int y) {
            if (x == 0 && y == 0) return 0.0;
            const double kx = 2 * x < width ? x : x - width;
            const double ky = 2 * y < height ? y : y - height;
            const double radius = std::hypot(kx / (width - width % 2), ky / (height - height % 2));
            const double turn =
                std::remainder(std::atan2(-ky / height, kx / width) - orientation * pi / 4, 2 * pi);
            return std::exp(-std::pow(std::log(radius * (6 << scale)) / std::log(0.55), 2) / 2) /
                   (1 + std::pow(radius / 0.45, 30)) * std::exp(-std::pow(turn * 4.8 / pi, 2) / 2);
          }};
}

double noise_floor(const Complexes& finest, const std::vector<Field>& filters) {
  const std::size_t size = finest.size();
  std::vector<double> powers;
  Complexes summed(size);
  double filter_power = 0;
  for (std::size_t k = 0; k < size; ++k) {
    powers.push_back(std::norm(finest[k]) + 1e-12);
    filter_power += std::pow(filters[0].values[k], 2);
    for (const Field& filter : filters) summed[k] += filter.values[k];
  }
  std::ranges::sort(powers);
  double spread = 0;
  for (const auto& value : fourier(summed, filters[0].width, 1)) {
    spread += value.real() * value.real() / static_cast<double>(size);
  }
  const double tau = std::sqrt(powers[(size - 1) / 2] / std::log(2) / filter_power * spread);
  return tau * (std::sqrt(pi / 2) + 2 * std::sqrt(2 - pi / 2)) / 1.7;
}

Field congruency(const Field& luma) {
  const std::size_t size = luma.values.size();
  const Complexes spectrum = fourier({luma.values.begin(), luma.values.end()}, luma.width, -1);
  std::vector<double> energies(size);
  std::vector<double> amplitudes(size);
  for (int orientation = 0; orientation < 4; ++orientation) {
    std::vector<Field> filters;
    std::vector<Complexes> responses;
    for (int scale = 0; scale < 4; ++scale) {
      filters.push_back(log_gabor(luma.width, luma.height, scale, orientation));
      Complexes product = spectrum;
      for (std::size_t k = 0; k < size; ++k) {
        product[k] *= filters.back().values[k] / static_cast<double>(size);
      }
      responses.push_back(fourier(product, luma.width, 1));
    }
    const double threshold = noise_floor(responses[0], filters);
    for (std::size_t k = 0; k < size; ++k) {
      const auto sum = responses[0][k] + responses[1][k] + responses[2][k] + responses[3][k];
      double energy = 0;
      for (const Complexes& response : responses) {
        const auto turned = response[k] * std::conj(sum) / (std::abs(sum) + 1e-4);
        energy += turned.real() - std::abs(turned.imag());
        amplitudes[k] += std::abs(response[k]);
      }
      energies[k] += std::max(energy - threshold, 0.0);
    }
  }
  return {luma.width, luma.height, [&](int x, int y) {
            return energies[y * luma.width + x] / amplitudes[y * luma.width + x];
          }};
}

double scharr_at(const Field& luma, int x, int y) {
  const auto at = [&](int i, int j) {
    return i < 0 || j < 0 || i >= luma.width || j >= luma.height ? 0 : luma(i, j);
  };
  double across = 0;
  double down = 0;
  for (const int k : {-1, 0, 1}) {
    across += (k == 0 ? 10 : 3) * (at(x - 1, y + k) - at(x + 1, y + k));
    down += (k == 0 ? 10 : 3) * (at(x + k, y - 1) - at(x + k, y + 1));
  }
  return std::hypot(across, down) / 16;
}

}  // namespace

double fsim(const Image& x, const Image& y) {
  const auto both = [&](double red, double green, double blue) {
    return std::array{colour_mix(x, red, green, blue), colour_mix(y, red, green, blue)};
  };
  const auto luma = both(0.299, 0.587, 0.114);
  const auto in_phase = both(0.596, -0.274, -0.322);
  const auto quadrature = both(0.211, -0.523, 0.312);
  const std::array phase{congruency(luma[0]), congruency(luma[1])};
  const auto alike = [](double a, double b, double t) {
    return (2 * a * b + t) / (a * a + b * b + t);
  };
  const Field weights(x.width, x.height,
                      [&](int i, int j) { return std::max(phase[0](i, j), phase[1](i, j)); });
  const Field weighted(x.width, x.height, [&](int i, int j) {
    const double colour = alike(in_phase[0](i, j), in_phase[1](i, j), 200) *
                          alike(quadrature[0](i, j), quadrature[1](i, j), 200);
    return weights(i, j) * alike(phase[0](i, j), phase[1](i, j), 0.85) *
           alike(scharr_at(luma[0], i, j), scharr_at(luma[1], i, j), 160) *
           std::pow(std::abs(colour), 0.03);
  });
  return weighted.mean() / weights.mean();
}

}  // namespace jdna::plain
