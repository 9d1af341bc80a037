#include "metrics/measures/psnr_hvs.hpp"

#include <algorithm>
#include <cmath>

#include "metrics/kernels/each_sample.hpp"
#include "metrics/measures/psnr.hpp"
#include "metrics/measures/psnr_hvs_tables.hpp"

namespace jdna::quality {
namespace {

int blocks_along(int side) { return (side + 7) / 8; }

/// Cuts one row of blocks from a plane. Row 8 r + c of `blocks` gets sample (r, c) of each block,
/// so that all further steps work on the blocks side by side.
void cut_blocks(const Plane& plane, int block_row, Plane& blocks) {
  const int whole = plane.width() / 8;
  const int stride = blocks.width();
  for (int r = 0; r < 8; ++r) {
    const float* const in = plane.row(std::min(8 * block_row + r, plane.height() - 1));
    float* const out = blocks.row(8 * r);
    each_sample(whole, [=](int block) {
#pragma GCC unroll 8
      for (int c = 0; c < 8; ++c) out[c * stride + block] = in[8 * block + c];
    });
    for (int c = 0; c < 8 && whole < stride; ++c) {
      out[c * stride + whole] = in[std::min(8 * whole + c, plane.width() - 1)];
    }
  }
}

/// The orthonormal DCT-II, in place, of `count` lines whose samples lie `stride` apart.
void dct_of_eight(float* first, int stride, int count) {
  // cos(k pi / 16) / 2
  constexpr float kC1 = 0.49039264020F, kC2 = 0.46193976626F, kC3 = 0.41573480615F;
  constexpr float kC4 = 0.35355339059F, kC5 = 0.27778511651F, kC6 = 0.19134171618F;
  constexpr float kC7 = 0.09754516101F;
  each_sample(count, [=](int line) {
    const auto at = [=](int k) -> float& { return first[k * stride + line]; };
    const float s0 = at(0) + at(7), s1 = at(1) + at(6), s2 = at(2) + at(5), s3 = at(3) + at(4);
    const float d0 = at(0) - at(7), d1 = at(1) - at(6), d2 = at(2) - at(5), d3 = at(3) - at(4);
    at(0) = kC4 * ((s0 + s3) + (s1 + s2));
    at(1) = kC1 * d0 + kC3 * d1 + kC5 * d2 + kC7 * d3;
    at(2) = kC2 * (s0 - s3) + kC6 * (s1 - s2);
    at(3) = kC3 * d0 - kC7 * d1 - kC1 * d2 - kC5 * d3;
    at(4) = kC4 * ((s0 + s3) - (s1 + s2));
    at(5) = kC5 * d0 - kC1 * d1 + kC7 * d2 + kC3 * d3;
    at(6) = kC6 * (s0 - s3) - kC2 * (s1 - s2);
    at(7) = kC7 * d0 - kC5 * d1 + kC3 * d2 - kC1 * d3;
  });
}

void dct_of_blocks(Plane& blocks) {
  const int count = blocks.width();
  dct_of_eight(blocks.row(0), 8 * count, 8 * count);
  for (int r = 0; r < 8; ++r) dct_of_eight(blocks.row(8 * r), count, count);
}

/// For each block, the spread within its four quadrants over that of the whole: near 0 for an edge,
/// which hides little, and near 1 for texture.
void texture_shares(const Plane& blocks, float* out) {
  const int count = blocks.width();
  // Sums and sums of squares of each quadrant. Both are exact: 16 * 1023^2 < 2^24.
  Plane sums(count, 8);
  std::fill_n(sums.row(0), sums.size(), 0.0F);
  for (int k = 0; k < 64; ++k) {
    const int quadrant = k / 32 * 2 + k % 8 / 4;
    each_sample(count, [in = blocks.row(k), sum = sums.row(quadrant),
                        squares = sums.row(4 + quadrant)](int block) {
      sum[block] += in[block];
      squares[block] += in[block] * in[block];
    });
  }
  const auto spread = [](double sum, double squares, double n) {
    return (squares - sum * sum / n) * (n / (n - 1));
  };
  for (int block = 0; block < count; ++block) {
    double within = 0;
    double sum = 0;
    double squares = 0;
    for (int quadrant = 0; quadrant < 4; ++quadrant) {
      within += spread(sums.row(quadrant)[block], sums.row(4 + quadrant)[block], 16);
      sum += sums.row(quadrant)[block];
      squares += sums.row(4 + quadrant)[block];
    }
    const double whole = spread(sum, squares, 64);
    out[block] = whole == 0 ? 0 : static_cast<float>(within / whole);
  }
}

}  // namespace

Plane masking_strengths(const Plane& luma) {
  const int count = blocks_along(luma.width());
  Plane strengths(count, blocks_along(luma.height()));
  each_band(strengths.height(), [&](int top, int bottom) {
    Plane blocks(count, 64);
    Plane shares(count, 1);
    for (int row = top; row < bottom; ++row) {
      cut_blocks(luma, row, blocks);
      texture_shares(blocks, shares.row(0));
      dct_of_blocks(blocks);
      float* const out = strengths.row(row);
      std::fill_n(out, count, 0.0F);
      for (int k = 1; k < 64; ++k) {
        each_sample(count, [out, in = blocks.row(k), weight = kMaskingWeights[k]](int block) {
          out[block] += in[block] * in[block] * weight;
        });
      }
      each_sample(count, [out, share = shares.row(0)](int block) {
        out[block] = std::sqrt(out[block] * share[block]) / 32;
      });
    }
  });
  return strengths;
}

double psnr_hvs_db(const Plane& reference, const Plane& distorted, const Plane* strengths) {
  const int count = blocks_along(reference.width());
  const Fraction error = sum_bands(blocks_along(reference.height()), [&](int top, int bottom) {
    Plane errors(count, 64);
    Plane other(count, 64);
    Fraction sum;
    for (int row = top; row < bottom; ++row) {
      cut_blocks(reference, row, errors);
      cut_blocks(distorted, row, other);
      each_sample(64 * count, [x = errors.row(0), y = other.row(0)](int i) { x[i] -= y[i]; });
      dct_of_blocks(errors);
      for (int k = 0; k < 64; ++k) {
        float* const line = errors.row(k);
        if (strengths != nullptr && k > 0) {
          each_sample(count, [line, strength = strengths->row(row),
                              hidden = 1 / kMaskingWeights[k]](int block) {
            line[block] = larger(std::abs(line[block]) - strength[block] * hidden, 0.0F);
          });
        }
        each_sample(count,
                    [line, weight = kContrastSensitivity[k]](int block) { line[block] *= weight; });
      }
      sum += {dot_product(errors.row(0), errors.row(0), 64 * count), 64.0 * count};
    }
    return sum;
  });
  return std::min(psnr_db(error.value()), kPerfectDecibels);
}

}  // namespace jdna::quality
