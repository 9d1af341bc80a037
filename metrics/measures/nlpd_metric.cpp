// Laparra, Balle, Berardino and Simoncelli, "Perceptual image quality assessment using a normalized
// Laplacian pyramid" (2016), with the conventions of IQA-pytorch 0.1.
#include <algorithm>
#include <array>
#include <cmath>
#include <utility>
#include <vector>

#include "metrics/kernels/each_sample.hpp"
#include "metrics/kernels/filter.hpp"
#include "metrics/metric.hpp"

namespace jdna {
namespace quality {
namespace {

/// A sample is divided by `floor` plus these shares of its neighbours' magnitudes.
struct Normalisation {
  float floor, up, left, right, down;
};

constexpr std::array<Normalisation, 6> kNlpdLevels = {{
    {0.0248F, 0.1011F, 0.1493F, 0.1460F, 0.1015F},
    {0.0185F, 0.0757F, 0.1986F, 0.1846F, 0.0837F},
    {0.0179F, 0.0477F, 0.2138F, 0.2243F, 0.0467F},
    {0.0191F, 0, 0.2503F, 0.2616F, 0},
    {0.0220F, 0, 0.2598F, 0.2552F, 0},
    {0.2782F, 0, 0.2215F, 0.0717F, 0},
}};

/// Twice as many positions, from the first sample to the last.
std::vector<double> doubled_positions(int count) {
  std::vector<double> positions;
  for (int i = 0; i < 2 * count; ++i) positions.push_back(i * (count - 1.0) / (2 * count - 1));
  return positions;
}

/// Which sample of a line of `size` becomes `index` of `kept`, in the reference's single-precision
/// nearest-neighbour resize. For sides below 3227 this just drops the last one.
int kept_sample(int index, int size, int kept) {
  const float step = static_cast<float>(size) / static_cast<float>(kept);
  return std::min(static_cast<int>(static_cast<float>(index) * step), size - 1);
}

/// `plane` less its enlarged `half`, with a mirrored column added on either side.
Plane nlpd_band(const Plane& plane, const Plane& half, const Window& window) {
  const Plane enlarged =
      resampled(half, doubled_positions(half.width()), doubled_positions(half.height()));
  const int width = plane.width();
  Plane band(width + 2, plane.height());
  each_band(plane.height(), [&](int top, int bottom) {
    RowFilter filter(enlarged, window);
    for (int y = top; y < bottom; ++y) {
      const float* const in = plane.row(y);
      const float* const low = filter.row(kept_sample(y, enlarged.height(), plane.height()));
      float* const out = band.row(y) + 1;
      each_sample(width, [=](int x) { out[x] = in[x] - low[x]; });
      for (int x = width - 1; x >= 0 && width % 2 == 1; --x) {
        const int source = kept_sample(x, enlarged.width(), width);
        if (source == x) break;
        out[x] = in[x] - low[source];
      }
      mirror_margins(out, width, 1);
    }
  });
  return band;
}

void normalise_row(const Plane& band, int y, const Normalisation& by, float* out) {
  const float* const above = band.row(mirrored(y - 1, band.height())) + 1;
  const float* const row = band.row(y) + 1;
  const float* const below = band.row(mirrored(y + 1, band.height())) + 1;
  each_sample(band.width() - 2, [=](int x) {
    out[x] =
        row[x] / (by.floor * kPeak + by.up * std::abs(above[x]) + by.left * std::abs(row[x - 1]) +
                  by.right * std::abs(row[x + 1]) + by.down * std::abs(below[x]));
  });
}

/// Calls `visit(level, band)` from the finest level on.
template <class Visit>
void each_nlpd_band(const Plane& luma, Visit visit) {
  const Window window{{0.05, 0.25, 0.4, 0.25, 0.05}, Border::kMirror};
  Plane rest;
  for (std::size_t level = 0; level < kNlpdLevels.size(); ++level) {
    const Plane& plane = level == 0 ? luma : rest;
    Plane half = filter_and_halve(plane, window);
    visit(level, nlpd_band(plane, half, window));
    rest = std::move(half);
  }
}

class Nlpd {
 public:
  explicit Nlpd(const Picture& reference) {
    each_nlpd_band(reference.y, [&](std::size_t level, const Plane& band) {
      normalised_[level] = Plane(band.width() - 2, band.height());
      each_band(band.height(), [&](int top, int bottom) {
        for (int y = top; y < bottom; ++y) {
          normalise_row(band, y, kNlpdLevels[level], normalised_[level].row(y));
        }
      });
    });
  }

  [[nodiscard]] double score(const Picture& distorted) const {
    double total = 0;
    each_nlpd_band(distorted.y, [&](std::size_t level, const Plane& band) {
      const int width = normalised_[level].width();
      const Fraction error = sum_bands(band.height(), [&](int top, int bottom) {
        Plane line(width, 1);
        float* const difference = line.row(0);
        Fraction sum;
        for (int y = top; y < bottom; ++y) {
          normalise_row(band, y, kNlpdLevels[level], difference);
          each_sample(width, [=, x = normalised_[level].row(y)](int i) { difference[i] -= x[i]; });
          sum += {dot_product(difference, difference, width), static_cast<double>(width)};
        }
        return sum;
      });
      total += std::sqrt(error.value());
    });
    return total / kNlpdLevels.size();
  }

 private:
  std::array<Plane, kNlpdLevels.size()> normalised_;
};

}  // namespace
}  // namespace quality

Metric nlpd_metric() {
  return {.info = {.name = "nlpd", .label = "NLPD", .higher_is_better = false},
          .min_side = 65,
          .prepare = prepare_as<quality::Nlpd>};
}

}  // namespace jdna
