#include <algorithm>
#include <cmath>
#include <vector>

#include "metrics/kernels/each_sample.hpp"
#include "metrics/measures/vmaf/features.hpp"

namespace jdna::quality {
namespace {

using DetailBands = VmafDetail::Bands;

struct WaveletLevel {
  int vertical_shift;    ///< Bits rounded away after the vertical pass,
  int horizontal_shift;  ///< and after the horizontal one.
  int fraction_bits;     ///< Of the result.
  /// The eye's sensitivity to each band on a display of 1080 lines, seen from three heights.
  std::array<double, 3> weights;
  /// On the way to cubes, squares are rounded: the reference's up, before weighing, and the
  /// restored ones to the nearest multiple. On smooth pictures this moves the score by some
  /// hundredths.
  double reference_step;
  double restored_step;
};

constexpr std::array<WaveletLevel, 4> kWaveletLevels = {{
    {10, 16, 6, {0.0173815342, 0.0173815342, 0.0058906866}, 0x1p-40, 0x1p-25},
    {0, 15, 21, {0.0319848145, 0.0319848145, 0.0142990667}, 0x1p-11, 0x1p-20},
    {16, 16, 19, {0.0433726647, 0.0433726647, 0.0243969129}, 0x1p-8, 0x1p-16},
    {16, 15, 18, {0.0456734100, 0.0456734100, 0.0313127351}, 0x1p-5, 0x1p-14},
}};
/// At the first level, libvmaf weighs the distorted side with these roundings.
constexpr std::array<double, 3> kRoundedFirstWeights = {36453 / 0x1p21, 36453 / 0x1p21,
                                                        49417 / 0x1p23};

// Daubechies-2 in 15 bits. Doubles hold all these integers exactly.
double wavelet_low(double a, double b, double c, double d, double scale) {
  return std::floor((15826 * a + 27411 * b + 7345 * c - 4240 * d) * scale + 0.5);
}

double wavelet_high(double a, double b, double c, double d, double scale) {
  return std::floor((-4240 * a - 7345 * b + 27411 * c - 15826 * d) * scale + 0.5);
}

/// The start is mirrored, but the end repeats its last sample.
int wavelet_index(int index, int size) {
  return index < size ? std::abs(index) : 2 * size - 1 - index;
}

/// Fills `bands` from `plane` less `centre`, and returns the approximation for the next level.
template <class Sample>
Grid<double> split_level(const Grid<Sample>& plane, double centre, const WaveletLevel& level,
                         DetailBands& bands) {
  const int width = plane.width();
  Grid<double> rest((width + 1) / 2, (plane.height() + 1) / 2);
  for (Plane& band : bands) band = Plane(rest.width(), rest.height());
  const double down = std::ldexp(1.0, -level.vertical_shift);
  const double across = std::ldexp(1.0, -level.horizontal_shift);
  const double unit = std::ldexp(1.0, -level.fraction_bits);
  each_band(rest.height(), [&](int top, int bottom) {
    Grid<double> lines(width + 3, 2);
    double* const low = lines.row(0) + 1;
    double* const high = lines.row(1) + 1;
    for (int y = top; y < bottom; ++y) {
      const auto row = [&](int k) { return plane.row(wavelet_index(2 * y + k, plane.height())); };
      each_sample(width, [=, r0 = row(-1), r1 = row(0), r2 = row(1), r3 = row(2)](int x) {
        const double a = r0[x] - centre, b = r1[x] - centre, c = r2[x] - centre, d = r3[x] - centre;
        low[x] = wavelet_low(a, b, c, d, down);
        high[x] = wavelet_high(a, b, c, d, down);
      });
      for (const int x : {-1, width, width + 1}) {
        low[x] = low[wavelet_index(x, width)];
        high[x] = high[wavelet_index(x, width)];
      }
      each_sample(rest.width(), [=, out = rest.row(y), horizontal = bands[0].row(y),
                                 vertical = bands[1].row(y), diagonal = bands[2].row(y)](int x) {
        const double* const l = low + 2 * x;
        const double* const h = high + 2 * x;
        out[x] = wavelet_low(l[-1], l[0], l[1], l[2], across);
        vertical[x] = static_cast<float>(wavelet_high(l[-1], l[0], l[1], l[2], across) * unit);
        horizontal[x] = static_cast<float>(wavelet_low(h[-1], h[0], h[1], h[2], across) * unit);
        diagonal[x] = static_cast<float>(wavelet_high(h[-1], h[0], h[1], h[2], across) * unit);
      });
    }
  });
  return rest;
}

VmafDetail::Levels wavelet_levels(const Plane& luma) {
  VmafDetail::Levels levels;
  Grid<double> rest = split_level(luma, 512, kWaveletLevels[0], levels[0]);
  for (std::size_t level = 1; level < levels.size(); ++level) {
    rest = split_level(rest, 0, kWaveletLevels[level], levels[level]);
  }
  return levels;
}

struct SquareRounding {
  double step;
  float offset;  ///< Added before rounding down, in steps.
};

/// The cube root of the sum of cubes of what passes the threshold, if there is one, over the middle
/// of a band; plus a constant that keeps the quotient of two such near 1 where there is no detail.
double pooled_detail(const Plane& band, double weight, const Plane* thresholds,
                     SquareRounding rounding) {
  const int left = static_cast<int>(0.1 * band.width() - 0.5);
  const int top = static_cast<int>(0.1 * band.height() - 0.5);
  const int width = band.width() - 2 * left;
  const Fraction cubes = sum_bands(band.height() - 2 * top, [&](int begin, int end) {
    Plane line(width, 1);
    const std::vector<float> zeros(static_cast<std::size_t>(width));
    Fraction sum;
    for (int y = top + begin; y < top + end; ++y) {
      each_sample(width, [in = band.row(y) + left, out = line.row(0),
                          threshold = thresholds ? thresholds->row(y) + left : zeros.data(),
                          factor = static_cast<float>(weight),
                          per_step = static_cast<float>(1 / rounding.step),
                          offset = rounding.offset](int x) {
        const float visible = larger(std::abs(factor * in[x]) - threshold[x], 0.0F);
        out[x] = visible * std::floor(visible * visible * per_step + offset);
      });
      sum += {sum_of(line.row(0), width), static_cast<double>(width)};
    }
    return sum;
  });
  return std::cbrt(cubes.numerator * rounding.step) + std::cbrt(cubes.denominator / 32);
}

/// The part of a distorted coefficient that is the reference's own detail. Where the contrast was
/// only raised, all of it counts, up to 100 times the reference.
float restored_part(float reference, float distorted, bool same_direction) {
  const float limit = same_direction ? 100 * reference : reference;
  return smaller(larger(distorted, smaller(limit, 0.0F)), larger(limit, 0.0F));
}

/// Leaves only the restored detail in `distorted`, and returns the weighted magnitude of the rest.
Plane separate_artifacts(const DetailBands& reference, DetailBands& distorted,
                         const std::array<double, 3>& weights) {
  constexpr float kCosineOfOneDegreeSquared = 0.99969541351F;
  Plane artifacts(reference[0].width(), reference[0].height());
  each_band(artifacts.height(), [&](int top, int bottom) {
    each_sample((bottom - top) * artifacts.width(),
                [oh = reference[0].row(top), ov = reference[1].row(top), od = reference[2].row(top),
                 th = distorted[0].row(top), tv = distorted[1].row(top), td = distorted[2].row(top),
                 straight = static_cast<float>(weights[0]),
                 diagonal = static_cast<float>(weights[2]), out = artifacts.row(top)](int i) {
                  const float dot = oh[i] * th[i] + ov[i] * tv[i];
                  const float lengths =
                      (oh[i] * oh[i] + ov[i] * ov[i]) * (th[i] * th[i] + tv[i] * tv[i]);
                  const bool same = dot * std::abs(dot) >= kCosineOfOneDegreeSquared * lengths;
                  const float h = restored_part(oh[i], th[i], same);
                  const float v = restored_part(ov[i], tv[i], same);
                  const float d = restored_part(od[i], td[i], same);
                  out[i] = straight * (std::abs(th[i] - h) + std::abs(tv[i] - v)) +
                           diagonal * std::abs(td[i] - d);
                  th[i] = h;
                  tv[i] = v;
                  td[i] = d;
                });
  });
  return artifacts;
}

/// How much detail the artifacts around each place hide.
Plane masking_thresholds(const Plane& artifacts) {
  const int width = artifacts.width();
  Plane thresholds(width, artifacts.height());
  each_band(artifacts.height(), [&](int top, int bottom) {
    Plane line(width + 2, 1);
    float* const columns = line.row(0) + 1;
    for (int y = top; y < bottom; ++y) {
      const auto row = [&](int k) {
        return artifacts.row(wavelet_index(y + k, artifacts.height()));
      };
      each_sample(width, [=, a = row(-1), b = row(0), c = row(1)](int x) {
        columns[x] = a[x] + b[x] + c[x];
      });
      for (const int x : {-1, width}) columns[x] = columns[wavelet_index(x, width)];
      each_sample(width, [=, centre = row(0), out = thresholds.row(y)](int x) {
        out[x] = (columns[x - 1] + columns[x] + columns[x + 1] + centre[x]) * (1.0F / 30);
      });
    }
  });
  return thresholds;
}

}  // namespace

VmafDetail::VmafDetail(const Plane& reference) : levels_(wavelet_levels(reference)) {
  for (std::size_t level = 0; level < levels_.size(); ++level) {
    for (std::size_t band = 0; band < 3; ++band) {
      const double weight = kWaveletLevels[level].weights[band];
      const SquareRounding up{kWaveletLevels[level].reference_step * weight * weight, 1};
      reference_detail_ += pooled_detail(levels_[level][band], weight, nullptr, up);
    }
  }
}

double VmafDetail::of(const Plane& distorted) const {
  Levels levels = wavelet_levels(distorted);
  double visible = 0;
  for (std::size_t level = 0; level < levels.size(); ++level) {
    const auto& weights = level == 0 ? kRoundedFirstWeights : kWaveletLevels[level].weights;
    const Plane thresholds =
        masking_thresholds(separate_artifacts(levels_[level], levels[level], weights));
    for (std::size_t band = 0; band < 3; ++band) {
      visible += pooled_detail(levels[level][band], weights[band], &thresholds,
                               {kWaveletLevels[level].restored_step, 0.5F});
    }
  }
  return visible / reference_detail_;
}

}  // namespace jdna::quality
