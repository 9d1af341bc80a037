#include "codec/jpegdna/recovery/activity.hpp"

#include <cmath>

#include "codec/jpegdna/recovery/neighbour_model.hpp"

namespace jdna::jpegdna {
namespace {

/// Well below the true correlation, since neighbouring blocks tell much the same.
constexpr float kBitsPerAgreement = 0.3F;

float raw_activity(const CoefficientBlock& block, int dc_difference) {
  int sum = 1 + std::abs(dc_difference);
  for (std::size_t at = 1; at < kBlockArea; ++at) sum += std::abs(block[at]);
  return rough_log2(static_cast<float>(sum));
}

std::vector<float> standardised(std::vector<float> values) {
  double sum = 0;
  double squares = 0;
  for (const double value : values) {
    sum += value;
    squares += value * value;
  }
  const auto count = static_cast<double>(std::max<std::size_t>(values.size(), 1));
  const double mean = sum / count;
  const double spread = std::sqrt(std::max(squares / count - mean * mean, 0.05));
  for (float& value : values) value = static_cast<float>((value - mean) / spread);
  return values;
}

std::vector<float> resampled_activity(const CoefficientPlane& plane, const PlaneShape& shape) {
  std::vector<float> sums(shape.blocks());
  std::vector<float> counts(shape.blocks());
  const auto nearest = [](std::size_t block, std::size_t from, std::size_t to) {
    return std::min((block * kBlockSide + kBlockSide / 2) * to / from, to - 1) / kBlockSide;
  };
  for (std::size_t y = 0; y < plane.shape.rows(); ++y) {
    const std::size_t first = nearest(y, plane.shape.height, shape.height) * shape.columns();
    const std::span<const CoefficientBlock> row = plane.row(y);
    for (std::size_t x = 0; x < row.size(); ++x) {
      const std::size_t index = first + nearest(x, plane.shape.width, shape.width);
      sums[index] += raw_activity(row[x], row[x][0] - (x == 0 ? 0 : row[x - 1][0]));
      ++counts[index];
    }
  }
  for (std::size_t index = 0; index < sums.size(); ++index) {
    sums[index] /= std::max(counts[index], 1.0F);
  }
  return standardised(std::move(sums));
}

}  // namespace

std::vector<float> activity_of(std::span<const ScannedBlock> blocks) {
  std::vector<float> activity;
  activity.reserve(blocks.size());
  for (const ScannedBlock& block : blocks) {
    activity.push_back(raw_activity(block.coefficients, block.coefficients[0]));
  }
  return standardised(std::move(activity));
}

std::vector<float> expected_activity(std::span<const CoefficientPlane> earlier,
                                     const PlaneShape& shape) {
  std::vector<float> sums(earlier.empty() ? 0 : shape.blocks());
  for (const CoefficientPlane& plane : earlier) {
    const std::vector<float> activity = resampled_activity(plane, shape);
    for (std::size_t index = 0; index < sums.size(); ++index) sums[index] += activity[index];
  }
  return standardised(std::move(sums));
}

float activity_bits(std::span<const float> activity, std::span<const float> expected,
                    std::ptrdiff_t start) {
  float agreement = 0;
  const std::ptrdiff_t end = std::min(std::ssize(activity), std::ssize(expected) - start);
  for (std::ptrdiff_t at = std::max<std::ptrdiff_t>(-start, 0); at < end; ++at) {
    agreement +=
        activity[static_cast<std::size_t>(at)] * expected[static_cast<std::size_t>(start + at)];
  }
  return kBitsPerAgreement * agreement;
}

}  // namespace jdna::jpegdna
