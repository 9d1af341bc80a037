#include "codec/jpegdna/recovery/neighbour_model.hpp"

#include <cmath>

namespace jdna::jpegdna {
namespace {

constexpr std::size_t kLengthTrait = BlockEdges::kFrequencies;
constexpr float kLengthSpreadBits = 0.35F;
/// An edge differs from its neighbour by about this share of its own size.
constexpr float kEdgeSpreadShare = 0.5F;
/// Traits and blocks are not independent, so no one block may decide.
constexpr float kTraitWeight = 0.5F;
constexpr float kMostBitsPerBlock = 3;
constexpr float kMostBitsPerRowStart = 10;
constexpr float kUnknownLevelSpread = 50;

/// One over a density with heavy tails, up to a constant factor.
float unlikeliness(float deviation, float inverse_spread) {
  const float base = 1 + 0.5F * std::abs(deviation) * inverse_spread;
  return base * base * base / inverse_spread;
}

/// The product over all traits, bounded so that no input can make it overflow.
template <class Traits>
float cost_bits(const Traits& seen, const Traits& expected, const Traits& inverse_spread) {
  float product = 1;
  for (std::size_t trait = 0; trait < seen.size(); ++trait) {
    product *= std::min(unlikeliness(seen[trait] - expected[trait], inverse_spread[trait]), 1e8F);
  }
  return rough_log2(product);
}

}  // namespace

NeighbourModel::NeighbourModel(std::span<const ScannedBlock> blocks, const QuantiserSteps& steps) {
  const float share = 1 / static_cast<float>(std::max<std::size_t>(blocks.size(), 1));
  Traits usual{};
  BlockEdges before;
  features_.reserve(blocks.size());
  for (const ScannedBlock& block : blocks) {
    const BlockEdges edges(block.coefficients, steps);
    const float dc = block.coefficients[0] * levels_per_unit(steps);
    const float length = rough_log2(static_cast<float>(block.end - block.begin));
    features_.push_back(
        {.top = {dc + edges.top[0] - before.top[0], edges.top[1], edges.top[2], length},
         .bottom = {dc + edges.bottom[0] - before.bottom[0], edges.bottom[1], edges.bottom[2],
                    length},
         .top_level = dc + edges.top[0],
         .bottom_level = dc + edges.bottom[0],
         .seam = dc + edges.left - before.right});
    usual[kLengthTrait] += share * length;
    seam_spread_ += share * std::abs(features_.back().seam);
    before = edges;
  }

  // Quantisation alone makes neighbours differ by a part of a step.
  Traits least_spread{};
  for (std::size_t trait = 0; trait < kLengthTrait; ++trait) {
    least_spread[trait] = 0.2F + 0.4F * levels_per_unit(steps, trait);
  }
  least_spread[kLengthTrait] = kLengthSpreadBits;
  seam_spread_ = least_spread[0] + kEdgeSpreadShare * seam_spread_;

  Traits usual_inverse_spread = least_spread;
  for (std::size_t trait = 0; trait < usual.size(); ++trait) {
    float mean_deviation = 0;
    for (const Features& block : features_) {
      mean_deviation += share * std::abs(block.top[trait] - usual[trait]);
    }
    usual_inverse_spread[trait] = 1 / (least_spread[trait] + kEdgeSpreadShare * mean_deviation);
  }
  for (Features& block : features_) {
    block.rarity = cost_bits(block.top, usual, usual_inverse_spread);
    for (std::size_t trait = 0; trait < usual.size(); ++trait) {
      const float size = trait == kLengthTrait ? 0 : std::abs(block.bottom[trait]);
      block.inverse_spread[trait] = 1 / (least_spread[trait] + kEdgeSpreadShare * size);
    }
  }
}

float NeighbourModel::lies_below(std::size_t block, std::size_t above) const {
  const Features& lower = features_[block];
  const Features& upper = features_[above];
  const float bits = lower.rarity - cost_bits(lower.top, upper.bottom, upper.inverse_spread);
  return std::clamp(kTraitWeight * bits, -kMostBitsPerBlock, kMostBitsPerBlock);
}

float NeighbourModel::starts_row(std::size_t block, std::optional<std::size_t> above) const {
  const Features& first = features_[block];
  const float as_start =
      above ? unlikeliness(first.top_level - features_[*above].bottom_level, 1 / seam_spread_)
            : unlikeliness(first.top_level, 1 / kUnknownLevelSpread);
  const float bits = rough_log2(unlikeliness(first.seam, 1 / seam_spread_)) - rough_log2(as_start);
  return std::clamp(bits, -kMostBitsPerRowStart, kMostBitsPerRowStart);
}

}  // namespace jdna::jpegdna
