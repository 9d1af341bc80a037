#pragma once
#include <array>
#include <bit>
#include <optional>
#include <span>
#include <vector>

#include "codec/jpegdna/recovery/block_edges.hpp"
#include "codec/jpegdna/recovery/block_scan.hpp"

namespace jdna::jpegdna {

/// Within 0.01 of log2, and the same on every machine. `value` must be positive.
[[nodiscard]] inline float rough_log2(float value) {
  const auto bits = std::bit_cast<std::uint32_t>(value);
  const float fraction = static_cast<float>(bits & 0x7fffff) * 0x1p-23F;
  return static_cast<float>(bits >> 23) - 127 + fraction + 0.346F * fraction * (1 - fraction);
}

/// Evidence on where blocks of a scan lie, in bits; more than 0 speaks for a guess. It needs only
/// DC differences, since a run's absolute level is lost with the blocks before it.
class NeighbourModel {
 public:
  NeighbourModel(std::span<const ScannedBlock> blocks, const QuantiserSteps& steps);

  /// That `block` lies below `above`, and not just anywhere.
  [[nodiscard]] float lies_below(std::size_t block, std::size_t above) const;

  /// That `block` starts a row, so that its DC is no difference from the block before it.
  /// `above` is the block that would start the row above, if that is known.
  [[nodiscard]] float starts_row(std::size_t block, std::optional<std::size_t> above) const;

 private:
  /// The step in level from the block to the left, two frequencies, and the length in the stream.
  using Traits = std::array<float, BlockEdges::kFrequencies + 1>;

  struct Features {
    Traits top{};
    Traits bottom{};
    Traits inverse_spread{};  ///< Of the top of a block below, around `bottom`.
    float rarity = 0;         ///< The cost of `top` with nothing known above.
    float top_level = 0;      ///< These two take the DC as absolute.
    float bottom_level = 0;
    float seam = 0;  ///< The jump in level at the left edge, taking the DC as a difference.
  };

  std::vector<Features> features_;
  float seam_spread_ = 0;
};

}  // namespace jdna::jpegdna
