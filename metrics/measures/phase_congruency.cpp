#include "metrics/measures/phase_congruency.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <numbers>
#include <span>
#include <vector>

#include "core/parallel.hpp"
#include "metrics/kernels/each_sample.hpp"

namespace jdna::quality {
namespace {

constexpr std::size_t kGaborScales = PhaseCongruency::kScales;
constexpr float kPi = std::numbers::pi_v<float>;
constexpr float kUnderRoots = 1e-12F;

int sample_count(const Plane& plane) { return static_cast<int>(plane.size()); }

Plane plane_like(const Plane& plane) { return {plane.width(), plane.height()}; }

int signed_frequency(int bin, int size) { return bin < (size + 1) / 2 ? bin : bin - size; }

/// The distance of each bin from the origin, in cycles a sample.
Plane bin_radii(int width, int height) {
  // The reference divides by an even number here, but not for the angles.
  const auto even_width = static_cast<float>(width - width % 2);
  const auto even_height = static_cast<float>(height - height % 2);
  Plane radii(width, height);
  for (int y = 0; y < height; ++y) {
    const float down = static_cast<float>(signed_frequency(y, height)) / even_height;
    each_sample(width, [=, out = radii.row(y)](int x) {
      const float across = static_cast<float>(signed_frequency(x, width)) / even_width;
      out[x] = std::sqrt(down * down + across * across);
    });
  }
  radii.row(0)[0] = 1;  // Any value that has a logarithm.
  return radii;
}

/// The direction of each bin, from -pi to pi. One quadrant gives the other three.
Plane bin_angles(int width, int height) {
  Plane quadrant(width / 2 + 1, height / 2 + 1);
  for (int y = 0; y < quadrant.height(); ++y) {
    for (int x = 0; x < quadrant.width(); ++x) {
      quadrant.row(y)[x] = std::atan2(static_cast<float>(y) / static_cast<float>(height),
                                      static_cast<float>(x) / static_cast<float>(width));
    }
  }
  Plane angles(width, height);
  for (int y = 0; y < height; ++y) {
    const int down = signed_frequency(y, height);
    const float* const in = quadrant.row(std::abs(down));
    const float sign = down > 0 ? -1 : 1;
    for (int x = 0; x < (width + 1) / 2; ++x) angles.row(y)[x] = sign * in[x];
    for (int x = (width + 1) / 2; x < width; ++x) angles.row(y)[x] = sign * (kPi - in[width - x]);
  }
  return angles;
}

/// A log-Gabor band, times a low-pass that empties the corners of the spectrum.
Plane radial_filter(const Plane& radii, float wavelength) {
  const auto sharpness = static_cast<float>(std::numbers::ln2 / (2 * std::pow(std::log(0.55), 2)));
  Plane filter = plane_like(radii);
  each_sample(sample_count(radii), [=, radius = radii.row(0), out = filter.row(0)](int i) {
    const float octaves = inline_log2(radius[i] * wavelength);
    const float power2 = radius[i] * radius[i] * (1 / (0.45F * 0.45F));
    const float power6 = larger(power2 * power2 * power2, 1e-3F);
    const float power30 = (power6 * power6) * (power6 * power6) * power6;
    out[i] = inline_exp2(-sharpness * octaves * octaves) / (1 + power30);
  });
  filter.row(0)[0] = 0;
  return filter;
}

Plane angular_filter(const Plane& angles, float direction) {
  constexpr float kSigma = kPi / 4.8F;
  constexpr float kSharpness = std::numbers::log2e_v<float> / (2 * kSigma * kSigma);
  Plane filter = plane_like(angles);
  each_sample(sample_count(angles), [=, angle = angles.row(0), out = filter.row(0)](int i) {
    const float one_way = std::abs(angle[i] - direction);
    const float apart = smaller(one_way, 2 * kPi - one_way);
    out[i] = inline_exp2(-kSharpness * apart * apart);
  });
  return filter;
}

double noise_gain(const std::array<Plane, kGaborScales>& radial, const Plane& angular) {
  const int width = angular.width();
  const int height = angular.height();
  Plane finest = plane_like(angular);
  Plane all = plane_like(angular);
  each_sample(sample_count(all), [a = angular.row(0), r0 = radial[0].row(0), r1 = radial[1].row(0),
                                  r2 = radial[2].row(0), r3 = radial[3].row(0),
                                  first = finest.row(0), sum = all.row(0)](int i) {
    first[i] = r0[i] * a[i];
    sum[i] = (r0[i] + r1[i] + r2[i] + r3[i]) * a[i];
  });
  // By Parseval, the power of the real part of the summed filters is that of their even part.
  double even_power = 0;
  Plane even(width, 1);
  for (int y = 0; y < height; ++y) {
    const float* const row = all.row(y);
    const float* const opposite = all.row((height - y) % height);
    even.row(0)[0] = (row[0] + opposite[0]) / 2;
    for (int x = 1; x < width; ++x) even.row(0)[x] = (row[x] + opposite[width - x]) / 2;
    even_power += dot_product(even.row(0), even.row(0), width);
  }
  return even_power / std::numbers::ln2 /
         dot_product(finest.row(0), finest.row(0), sample_count(finest));
}

/// The value at this place in ascending order, of values that are 0 or more. Their bits then sort
/// as they do, so a count of the leading bits leaves only few to be ordered.
float value_of_rank(std::span<const float> values, std::size_t rank) {
  constexpr int kShift = 18;
  const auto bucket_of = [](float value) { return std::bit_cast<std::uint32_t>(value) >> kShift; };
  std::vector<std::uint32_t> counts(std::size_t{1} << (32 - kShift));
  for (const float value : values) ++counts[bucket_of(value)];
  std::uint32_t bucket = 0;
  for (; rank >= counts[bucket]; ++bucket) rank -= counts[bucket];
  std::vector<float> candidates;
  candidates.reserve(counts[bucket]);
  for (const float value : values) {
    if (bucket_of(value) == bucket) candidates.push_back(value);
  }
  std::ranges::nth_element(candidates, candidates.begin() + static_cast<std::ptrdiff_t>(rank));
  return candidates[rank];
}

/// The energy that noise alone would seldom pass: the mean and two deviations of a Rayleigh
/// distribution, over Kovesi's empirical 1.7.
float noise_threshold(const Plane& finest_powers, std::size_t samples, double gain) {
  // What fills up the last strip is smaller than any real sample.
  const std::size_t rank = finest_powers.size() - samples + (samples - 1) / 2;
  const double median = value_of_rank({finest_powers.row(0), finest_powers.size()}, rank);
  const double power = median * gain + kUnderRoots;
  const double mean = std::sqrt(power * std::numbers::pi / 2);
  const double deviation = std::sqrt((2 - std::numbers::pi / 2) * power + kUnderRoots);
  return static_cast<float>((mean + 2 * deviation) / 1.7);
}

/// From the responses of one orientation at all scales: how far they agree in phase, the power of
/// the finest, and their amplitudes, which are added to those given.
void combine_scales(std::span<const ComplexStrip> responses, int count, float* agreement,
                    float* finest_power, float* amplitudes) {
  std::array<const float*, kGaborScales> even;
  std::array<const float*, kGaborScales> odd;
  for (std::size_t s = 0; s < kGaborScales; ++s) {
    even[s] = responses[s].real;
    odd[s] = responses[s].imaginary;
  }
  each_sample(count, [=](int i) {
    const float sum_even = even[0][i] + even[1][i] + even[2][i] + even[3][i];
    const float sum_odd = odd[0][i] + odd[1][i] + odd[2][i] + odd[3][i];
    const float length_squared = sum_even * sum_even + sum_odd * sum_odd;
    float across = 0;
    float amplitude = 0;
#pragma GCC unroll 4
    for (std::size_t s = 0; s < kGaborScales; ++s) {
      const float power = even[s][i] * even[s][i] + odd[s][i] * odd[s][i] + kUnderRoots;
      across += std::abs(even[s][i] * sum_odd - odd[s][i] * sum_even);
      amplitude += std::sqrt(power);
      if (s == 0) finest_power[i] = power;
    }
    // What the responses have along their mean phase, less what they have across it.
    agreement[i] = (length_squared - across) / (std::sqrt(length_squared + kUnderRoots) + 1e-4F);
    amplitudes[i] += amplitude;
  });
}

/// No filter passes the mean, and it would cost precision.
Plane without_mean(const Plane& plane) {
  const int count = sample_count(plane);
  Plane result = plane_like(plane);
  float* const out = result.row(0);
  // In two steps, so that a constant plane gives exactly 0.
  each_sample(count,
              [=, in = plane.row(0), first = *plane.row(0)](int i) { out[i] = in[i] - first; });
  const auto mean = static_cast<float>(sum_of(out, count) / count);
  each_sample(count, [=](int i) { out[i] -= mean; });
  return result;
}

}  // namespace

PhaseCongruency::PhaseCongruency(int width, int height)
    : from_rows_(height, width), from_columns_(width, height) {
  const Plane radii = bin_radii(width, height);
  const Plane angles = bin_angles(width, height);
  parallel_each(kScales, [&](std::size_t scale) {
    radial_[scale] = radial_filter(radii, static_cast<float>(6 << scale));
  });
  parallel_each(kOrientations, [&](std::size_t orientation) {
    const Plane angular = angular_filter(angles, static_cast<float>(orientation) * kPi / 4);
    noise_gain_[orientation] = noise_gain(radial_, angular);
    angular_[orientation] = columns_as_strips(angular);
  });
  for (Plane& radial : radial_) radial = columns_as_strips(radial);
}

std::array<Plane, 2> PhaseCongruency::spectrum_of(const Plane& luma) const {
  const Plane rows = rows_as_strips(without_mean(luma));
  std::array<Plane, 2> spectrum{plane_like(radial_[0]), plane_like(radial_[0])};
  const auto source = [&](int strip, std::size_t /*plane*/, ComplexStrip out) {
    std::copy_n(rows.row(strip), rows.width(), out.real);
    std::fill_n(out.imaginary, rows.width(), 0.0F);
  };
  from_rows_.apply(1, source, [&](int strip, std::span<const ComplexStrip> results) {
    std::copy_n(results[0].real, spectrum[0].width(), spectrum[0].row(strip));
    std::copy_n(results[0].imaginary, spectrum[1].width(), spectrum[1].row(strip));
  });
  return spectrum;
}

Plane PhaseCongruency::of(const Plane& luma) const {
  const std::array<Plane, 2> spectrum = spectrum_of(luma);
  // All four are strips of rows.
  Plane energy(luma.width() * kStripLines, (luma.height() + kStripLines - 1) / kStripLines);
  Plane amplitudes = plane_like(energy);
  Plane agreement = plane_like(energy);
  Plane finest_power = plane_like(energy);
  const int count = sample_count(energy);
  std::fill_n(energy.row(0), count, 0.0F);
  std::fill_n(amplitudes.row(0), count, 0.0F);
  for (std::size_t orientation = 0; orientation < kOrientations; ++orientation) {
    // Transforming the conjugate gives the conjugate of the inverse, which serves just as well.
    const auto filtered = [&](int strip, std::size_t scale, ComplexStrip out) {
      each_sample(
          spectrum[0].width(),
          [out, radial = radial_[scale].row(strip), angular = angular_[orientation].row(strip),
           real = spectrum[0].row(strip), imaginary = spectrum[1].row(strip),
           share = 1 / static_cast<float>(luma.size())](int i) {
            const float gain = radial[i] * angular[i] * share;
            out.real[i] = real[i] * gain;
            out.imaginary[i] = -imaginary[i] * gain;
          });
    };
    from_columns_.apply(kScales, filtered, [&](int strip, std::span<const ComplexStrip> responses) {
      combine_scales(responses, energy.width(), agreement.row(strip), finest_power.row(strip),
                     amplitudes.row(strip));
    });
    const float threshold = noise_threshold(finest_power, luma.size(), noise_gain_[orientation]);
    each_sample(count, [threshold, in = agreement.row(0), out = energy.row(0)](int i) {
      out[i] += larger(in[i] - threshold, 0.0F);
    });
  }
  each_sample(count, [out = energy.row(0), in = amplitudes.row(0)](int i) { out[i] /= in[i]; });
  return strips_as_rows(energy, luma.height());
}

}  // namespace jdna::quality
