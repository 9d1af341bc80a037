#include "metrics/kernels/moments.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/parallel.hpp"
#include "metrics/kernels/each_sample.hpp"

namespace jdna::quality {
namespace {

constexpr int kTileWidth = 128;
constexpr int kTileHeight = 64;
constexpr int kLoadedWidth = kTileWidth + kMaxTaps - 1;
constexpr int kLoadedCount = kLoadedWidth * (kTileHeight + kMaxTaps - 1);
constexpr int kRowsAhead = 4;
constexpr std::size_t kTilesAtOnce = 8;

}  // namespace

template <class Real>
LocalMoments<Real>::LocalMoments(const Plane& reference, Window window, Real centre, Real gain)
    : reference_(&reference),
      window_(std::move(window)),
      taps_(window_.taps.begin(), window_.taps.end()),
      centre_(centre),
      gain_(gain),
      mean_(window_.output_side(reference.width()), window_.output_side(reference.height())),
      variance_(mean_.width(), mean_.height()) {
  for (int top = 0; top < mean_.height(); top += kTileHeight) {
    for (int left = 0; left < mean_.width(); left += kTileWidth) {
      tiles_.push_back({left, top, std::min(kTileWidth, mean_.width() - left),
                        std::min(kTileHeight, mean_.height() - top)});
    }
  }
  parallel_ranges(tiles_.size(), kTilesAtOnce, [&](std::size_t begin, std::size_t end) {
    Grid<Real> work(kLoadedCount, 1);
    Real* const x = work.row(0);
    for (const Tile& tile : std::span(tiles_).subspan(begin, end - begin)) {
      Real* const mean = mean_.row(0) + offset(tile);
      Real* const variance = variance_.row(0) + offset(tile);
      load(reference, tile, x);
      smooth(x, tile, window_.step, mean);
      each_sample(loaded_count(tile), [=](int i) { x[i] *= x[i]; });
      smooth(x, tile, 0, variance);
      each_sample(tile.count(), [=](int i) { variance[i] -= mean[i] * mean[i]; });
    }
  });
}

template <class Real>
Fraction LocalMoments<Real>::pooled(
    const Plane& distorted, const std::function<Fraction(const TileMoments<Real>&)>& pool) const {
  std::vector<Fraction> parts(tiles_.size());
  parallel_ranges(tiles_.size(), kTilesAtOnce, [&](std::size_t begin, std::size_t end) {
    Grid<Real> work(kLoadedCount, 5);
    Plane scratch(kTileWidth * kTileHeight, 2);
    Real* const x = work.row(0);
    Real* const y = work.row(1);
    Real* const mean_y = work.row(2);
    Real* const variance_y = work.row(3);
    Real* const covariance = work.row(4);
    for (std::size_t index = begin; index < end; ++index) {
      const Tile& tile = tiles_[index];
      const Real* const mean_x = mean_.row(0) + offset(tile);
      load(*reference_, tile, x);
      load(distorted, tile, y);
      smooth(y, tile, window_.step, mean_y);
      each_sample(loaded_count(tile), [=](int i) {
        x[i] *= y[i];
        y[i] *= y[i];
      });
      smooth(x, tile, 0, covariance);
      smooth(y, tile, 0, variance_y);
      each_sample(tile.count(), [=](int i) {
        covariance[i] -= mean_x[i] * mean_y[i];
        variance_y[i] -= mean_y[i] * mean_y[i];
      });
      parts[index] = pool({tile, mean_x, mean_y, variance_.row(0) + offset(tile), variance_y,
                           covariance, scratch.row(0)});
    }
  });
  Fraction total;
  for (const Fraction& part : parts) total += part;
  return total;
}

/// Copies all that the tile's windows cover, into rows of `loaded_width`.
template <class Real>
void LocalMoments<Real>::load(const Plane& plane, const Tile& tile, Real* out) const {
  const int width = tile.width + 2 * window_.radius();
  const int left = tile.left - window_.overhang();
  const int top = tile.top - window_.overhang();
  const int first_inside = std::max(0, -left);
  const int end_inside = std::min(width, plane.width() - left);
  for (int y = 0; y < tile.height + 2 * window_.radius(); ++y, out += loaded_width(tile)) {
    const float* const row = plane.row(mirrored(top + y, plane.height()));
    // The processor does not foresee the jump from row to row.
    const float* const ahead = plane.row(std::clamp(top + y + kRowsAhead, 0, plane.height() - 1));
    for (int x = first_inside; x < end_inside; x += 16) __builtin_prefetch(ahead + left + x);
    const auto convert = [centre = centre_, gain = gain_](float sample) {
      return (sample - centre) * gain;
    };
    each_sample(end_inside - first_inside,
                [convert, from = row + left + first_inside, to = out + first_inside](int x) {
                  to[x] = convert(from[x]);
                });
    for (int x = 0; x < first_inside; ++x) out[x] = convert(row[mirrored(left + x, plane.width())]);
    for (int x = end_inside; x < width; ++x) {
      out[x] = convert(row[mirrored(left + x, plane.width())]);
    }
    std::fill(out + width, out + loaded_width(tile), Real{0});
  }
}

template <class Real>
void LocalMoments<Real>::smooth(const Real* loaded, const Tile& tile, float step, Real* out) const {
  const int width = loaded_width(tile);
  // Several rows at a time, since `loaded` has no gaps between them.
  constexpr int kRows = 4;
  alignas(64) Real columns[kRows * kLoadedWidth];
  for (int top = 0; top < tile.height; top += kRows) {
    const int rows = std::min(kRows, tile.height - top);
    filter_line<Real>(taps_, loaded + top * width, width, columns, rows * width);
    if (step > 0) {
      each_sample(rows * width, [values = +columns, step, per_step = 1 / step](int i) {
        values[i] = std::floor(values[i] * per_step + 0.5F) * step;
      });
    }
    for (int y = 0; y < rows; ++y) {
      filter_line<Real>(taps_, columns + y * width, 1, out + (top + y) * tile.width, tile.width);
    }
  }
}

/// Whole vectors, so that those of the vertical pass are aligned.
template <class Real>
int LocalMoments<Real>::loaded_width(const Tile& tile) const {
  return (tile.width + 2 * window_.radius() + 7) / 8 * 8;
}

template <class Real>
int LocalMoments<Real>::loaded_count(const Tile& tile) const {
  return loaded_width(tile) * (tile.height + 2 * window_.radius());
}

template <class Real>
std::ptrdiff_t LocalMoments<Real>::offset(const Tile& tile) const {
  return std::ptrdiff_t{tile.top} * mean_.width() + tile.left * tile.height;
}

template class LocalMoments<float>;
template class LocalMoments<double>;

}  // namespace jdna::quality
