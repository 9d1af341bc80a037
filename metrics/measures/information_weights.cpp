#include "metrics/measures/information_weights.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "metrics/kernels/each_sample.hpp"
#include "metrics/kernels/small_matrix.hpp"
#include "metrics/metric.hpp"

namespace jdna::quality {
namespace {

constexpr std::size_t kNeighbours = InformationWeights::kNeighbours;
/// The SSIM map starts this far inside its band.
constexpr int kMapInset = 5;

using Neighbourhood = std::array<const float*, kNeighbours>;
using Whitening = std::array<std::array<float, kNeighbours>, kNeighbours>;

/// Where Python-IW-SSIM samples a coarser line: it stretches that to 4n - 3 samples, and takes
/// every other one.
std::vector<double> parent_positions(int count, int coarser_count) {
  std::vector<double> positions;
  for (int j = 0; j < count; ++j) {
    const double position = (2 * j - 0.5) * coarser_count / (4 * coarser_count - 3) - 0.5;
    positions.push_back(std::clamp(position, 0.0, coarser_count - 1.0));
  }
  return positions;
}

Plane parents_of(const Plane& band, const Plane* coarser) {
  if (coarser != nullptr) {
    return resampled(*coarser, parent_positions(band.width(), coarser->width()),
                     parent_positions(band.height(), coarser->height()));
  }
  Plane zeros(band.width(), band.height());
  std::fill_n(zeros.row(0), zeros.size(), 0.0F);
  return zeros;
}

/// The nine samples around (x, y) and its parent, each the start of a run to the right.
Neighbourhood neighbourhood_at(const Plane& band, const Plane& parents, int x, int y) {
  Neighbourhood runs;
  for (int k = 0; k < 9; ++k)
    runs[static_cast<std::size_t>(k)] = band.row(y + k / 3 - 1) + x + k % 3 - 1;
  runs.back() = parents.row(y) + x;
  return runs;
}

/// The mean of q q' over all neighbourhoods q that lie inside the band.
Matrix neighbourhood_covariance(const Plane& band, const Plane& parents) {
  const int width = band.width() - 2;
  const int height = band.height() - 2;
  using Products = std::array<std::array<double, kNeighbours>, kNeighbours>;
  std::vector<Products> rows(static_cast<std::size_t>(height));
  each_band(height, [&](int top, int bottom) {
    for (auto y = static_cast<std::size_t>(top); y < static_cast<std::size_t>(bottom); ++y) {
      const Neighbourhood runs = neighbourhood_at(band, parents, 1, static_cast<int>(y) + 1);
      for (std::size_t a = 0; a < kNeighbours; ++a) {
        for (std::size_t b = a; b < kNeighbours; ++b) {
          // The upper two rows of a neighbourhood are the lower two of the one above it.
          const bool known = b < 6 && static_cast<int>(y) > top;
          rows[y][a][b] = known ? rows[y - 1][a + 3][b + 3] : dot_product(runs[a], runs[b], width);
        }
      }
    }
  });
  Matrix covariance(kNeighbours, std::vector<double>(kNeighbours));
  for (std::size_t a = 0; a < kNeighbours; ++a) {
    for (std::size_t b = a; b < kNeighbours; ++b) {
      double sum = 0;
      for (const Products& products : rows) sum += products[a][b];
      covariance[a][b] = covariance[b][a] = sum / width / height;
    }
  }
  return covariance;
}

/// out[x] = the squared length of the whitened neighbourhood.
void whitened_energy(const Whitening& whitening, const Neighbourhood& runs, float* out, int count) {
  each_sample(count, [&whitening, runs, out](int x) {
    float energy = 0;
#pragma GCC unroll 10
    for (std::size_t j = 0; j < kNeighbours; ++j) {
      float component = whitening[j][j] * runs[j][x];
#pragma GCC unroll 10
      for (std::size_t k = 0; k < j; ++k) component += whitening[j][k] * runs[k][x];
      energy += component * component;
    }
    out[x] = energy;
  });
}

}  // namespace

InformationWeights::InformationWeights(const Plane& band, const Plane* coarser)
    : band_(&band),
      has_parents_(coarser != nullptr),
      multipliers_(band.width() - 2 * kMapInset, band.height() - 2 * kMapInset) {
  const Plane parents = parents_of(band, coarser);
  const Matrix covariance = neighbourhood_covariance(band, parents);
  if (covariance[4][4] == 0)
    throw UndefinedMetric("the reference is constant at one of its scales");
  const std::vector<double> values = descending_eigenvalues(covariance);
  const Matrix inverse_root = inverse_cholesky_factor(covariance);
  const double neighbours = has_parents_ ? kNeighbours : kNeighbours - 1;
  Whitening whitening{};
  for (std::size_t j = 0; j < kNeighbours; ++j) {
    eigenvalues_[j] = static_cast<float>(std::max(values[j], 0.0));
    for (std::size_t k = 0; k <= j; ++k) {
      whitening[j][k] = static_cast<float>(inverse_root[j][k] / std::sqrt(neighbours));
    }
  }
  each_band(multipliers_.height(), [&](int top, int bottom) {
    for (int y = top; y < bottom; ++y) {
      whitened_energy(whitening, neighbourhood_at(band, parents, kMapInset, y + kMapInset),
                      multipliers_.row(y), multipliers_.width());
    }
  });
}

void InformationWeights::weigh(const Plane& distorted, const Tile& tile, float* out) const {
  constexpr float kTiny = 1e-15F;
  constexpr float kEyeNoise = 0.4F;
  constexpr float kNinth = 1.0F / 9;
  const int stride = distorted.width();
  // Without parents the last eigenvalue is 0, and its factor is made 1.
  const float parents = has_parents_ ? 1 : 0;
  // Keeps a product of three factors finite. Only a gain from a nearly flat box can reach it.
  const float limit = 5e12F / std::ranges::max(eigenvalues_);
  for (int row = tile.top; row < tile.top + tile.height; ++row, out += tile.width) {
    const float* const x = band_->row(row + kMapInset) + tile.left + kMapInset;
    const float* const y = distorted.row(row + kMapInset) + tile.left + kMapInset;
    const float* const multiplier = multipliers_.row(row) + tile.left;
    each_sample(tile.width, [=, eigenvalues = eigenvalues_](int i) {
      // Moments of the 3x3 box, about its centre so that a flat one gives exactly 0.
      float sum_x = 0, sum_y = 0, sum_xx = 0, sum_yy = 0, sum_xy = 0;
#pragma GCC unroll 9
      for (int k = 0; k < 9; ++k) {
        if (k == 4) continue;
        const int at = i + (k / 3 - 1) * stride + k % 3 - 1;
        const float dx = x[at] - x[i];
        const float dy = y[at] - y[i];
        sum_x += dx;
        sum_y += dy;
        sum_xx += dx * dx;
        sum_yy += dy * dy;
        sum_xy += dx * dy;
      }
      const float variance_x = (sum_xx - sum_x * sum_x * kNinth) * kNinth;
      const float variance_y = (sum_yy - sum_y * sum_y * kNinth) * kNinth;
      const float covariance = (sum_xy - sum_x * sum_y * kNinth) * kNinth;
      const float slope = covariance / (variance_x + kTiny);
      const float gain = smaller(variance_x, variance_y) < kTiny ? 0 : slope;
      const float noise = larger(variance_y - gain * covariance, 0.0F) * (1 / kEyeNoise);
      const float signal =
          smaller((noise + 1 + gain * gain) * multiplier[i] * (1 / kEyeNoise), limit);
      const auto factor = [&](std::size_t j) { return 1 + noise + signal * eigenvalues[j]; };
      Log2Product information;
      information.multiply(factor(0) * factor(1) * factor(2));
      information.multiply(factor(3) * factor(4) * factor(5));
      information.multiply(factor(6) * factor(7) * factor(8));
      information.multiply(1 + noise * parents + signal * eigenvalues.back());
      out[i] = information.value();
    });
  }
}

}  // namespace jdna::quality
