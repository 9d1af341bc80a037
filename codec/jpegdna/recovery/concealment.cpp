#include "codec/jpegdna/recovery/concealment.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <vector>

#include "codec/coders/coefficient_coder.hpp"
#include "codec/jpegdna/recovery/block_edges.hpp"
#include "core/median.hpp"

namespace jdna::jpegdna {
namespace {

/// The share of an edge's level, and of its detail, that is still felt one block further on.
constexpr float kLevelReach = 0.93F;
constexpr float kDetailReach = 0.5F;
/// The first vertical frequency of a ramp that falls by one level over a block.
constexpr float kRampAmplitude = 0.285F;
constexpr float kOutlierLevels = 16;

std::int16_t nearest_coefficient(float levels, float levels_per_step) {
  return static_cast<std::int16_t>(
      std::lround(std::clamp<float>(levels / levels_per_step, INT16_MIN, INT16_MAX)));
}

/// Restores the levels of a plane row by row, from the top.
class LevelRestorer {
 public:
  LevelRestorer(std::size_t columns, const QuantiserSteps& steps)
      : steps_(steps), unit_(levels_per_unit(steps)), above_(columns), edges_(columns) {}

  void restore(std::span<CoefficientBlock> row, std::span<const Link> links) {
    for (std::size_t x = 0; x < row.size(); ++x) edges_[x] = BlockEdges(row[x], steps_);
    int level = 0;
    for (std::size_t first = 0, last = 0; first < row.size(); first = last) {
      last = first + 1;
      if (links[first] == Link::kMissing) continue;
      while (last < row.size() && links[last] != Link::kMissing && links[last] != Link::kLoose) {
        ++last;
      }
      for (std::size_t x = first; x < last; ++x) {
        level = row[x][0] = saturated_coefficient(level + row[x][0]);
      }
      if (first > 0) shift_stretch(row, links, first, last);
      level = row[last - 1][0];
    }
    for (std::size_t x = 0; x < row.size(); ++x) {
      if (links[x] != Link::kMissing) above_[x] = row[x][0] * unit_ + edges_[x].bottom[0];
    }
  }

 private:
  /// By how many levels a block is darker than the edge above it.
  [[nodiscard]] std::optional<float> shortfall(std::span<const CoefficientBlock> row,
                                               std::size_t x) const {
    if (!above_[x]) return std::nullopt;
    return *above_[x] - row[x][0] * unit_ - edges_[x].top[0];
  }

  void shift_stretch(std::span<CoefficientBlock> row, std::span<const Link> links,
                     std::size_t first, std::size_t last) const {
    std::vector<float> shortfalls;
    for (std::size_t x = first; x < last; ++x) {
      if (const std::optional<float> levels = shortfall(row, x)) shortfalls.push_back(*levels);
    }
    if (shortfalls.empty()) return;
    const float shift = median_of(shortfalls);
    if (links[first - 1] != Link::kMissing) {
      // The chain may well be whole, so only a clear step is taken for an error.
      for (float& levels : shortfalls) levels = std::abs(levels - shift);
      const auto count = static_cast<float>(shortfalls.size());
      const float doubt = 1 + (4 * median_of(shortfalls) + 16 / count) / std::sqrt(count);
      if (std::abs(shift) < doubt) return;
      first = first_to_shift(row, links, first, shift);
    }
    const int steps = nearest_coefficient(shift, unit_);
    for (std::size_t x = first; x < last; ++x) row[x][0] = saturated_coefficient(row[x][0] + steps);
  }

  /// Where among the suspect blocks before `first` the level went wrong.
  [[nodiscard]] std::size_t first_to_shift(std::span<const CoefficientBlock> row,
                                           std::span<const Link> links, std::size_t first,
                                           float shift) const {
    float gain = 0;
    float best_gain = 0;
    for (std::size_t x = first; x-- > 0 && links[x] == Link::kSuspect;) {
      const float levels = shortfall(row, x).value_or(shift / 2);
      gain += std::abs(levels) - std::abs(levels - shift);
      if (gain <= best_gain) continue;
      best_gain = gain;
      first = x;
    }
    return first;
  }

  const QuantiserSteps& steps_;
  float unit_;
  std::vector<std::optional<float>> above_;  ///< The lowest known edge level of each column.
  std::vector<BlockEdges> edges_;
};

/// The edge of a known block that faces a hole, as it is felt further and further into it.
struct FadingEdge {
  std::array<float, BlockEdges::kFrequencies> levels{};

  void fade(float mean_level) {
    levels[0] = std::lerp(mean_level, levels[0], kLevelReach);
    for (std::size_t u = 1; u < levels.size(); ++u) levels[u] *= kDetailReach;
  }
};

class HoleFiller {
 public:
  HoleFiller(CoefficientPlane& plane, const QuantiserSteps& steps, float mean_level)
      : plane_(plane), steps_(steps), mean_level_(mean_level) {}

  /// Fills the rows from `first` to before `last` of one column.
  void fill(std::size_t x, std::size_t first, std::size_t last) {
    const bool has_above = first > 0;
    const bool has_below = last < plane_.shape.rows();
    const std::vector<FadingEdge> above =
        has_above ? fading(x, first - 1, &BlockEdges::bottom, last - first) : plain(last - first);
    const std::vector<FadingEdge> below =
        has_below ? fading(x, last, &BlockEdges::top, last - first) : plain(last - first);
    const auto height = static_cast<float>(last - first);
    for (std::size_t y = first; y < last; ++y) {
      const auto& upper = above[y - first].levels;
      const auto& lower = below[last - 1 - y].levels;
      const float between = (static_cast<float>(y - first) + 0.5F) / height;
      const float towards_lower = has_above == has_below ? between : (has_below ? 1 : 0);
      CoefficientBlock& block = plane_.row(y)[x];
      for (std::size_t u = 0; u < upper.size(); ++u) {
        block[u] = nearest_coefficient(std::lerp(upper[u], lower[u], towards_lower),
                                       levels_per_unit(steps_, u));
      }
      if (!has_above || !has_below) continue;
      block[kBlockSide] = nearest_coefficient(kRampAmplitude * (upper[0] - lower[0]) / height,
                                              levels_per_unit(steps_, kBlockSide));
    }
  }

 private:
  [[nodiscard]] std::vector<FadingEdge> plain(std::size_t rows) const {
    return std::vector<FadingEdge>(rows, {{mean_level_}});
  }

  [[nodiscard]] std::vector<FadingEdge> fading(std::size_t x, std::size_t y,
                                               decltype(&BlockEdges::top) side,
                                               std::size_t rows) const {
    const CoefficientBlock& block = plane_.row(y)[x];
    FadingEdge edge{BlockEdges(block, steps_).*side};
    edge.levels[0] += block[0] * levels_per_unit(steps_);
    std::vector<FadingEdge> edges;
    for (; edges.size() < rows; edge.fade(mean_level_)) edges.push_back(edge);
    return edges;
  }

  CoefficientPlane& plane_;
  const QuantiserSteps& steps_;
  float mean_level_;
};

}  // namespace

void restore_levels(CoefficientPlane& plane, std::span<const Link> links,
                    const QuantiserSteps& steps) {
  const std::size_t columns = plane.shape.columns();
  LevelRestorer restorer(columns, steps);
  for (std::size_t y = 0; y < plane.shape.rows(); ++y) {
    restorer.restore(plane.row(y), links.subspan(y * columns, columns));
  }
}

void drop_outliers(CoefficientPlane& plane, std::span<Link> links, const QuantiserSteps& steps) {
  const std::size_t columns = plane.shape.columns();
  const auto edge_level = [&](std::size_t index, decltype(&BlockEdges::top) side) {
    const CoefficientBlock& block = plane.blocks[index];
    return block[0] * levels_per_unit(steps) + (BlockEdges(block, steps).*side)[0];
  };
  for (std::size_t index = columns; index + columns < links.size(); ++index) {
    if (links[index] == Link::kMissing || links[index] == Link::kFirm ||
        links[index - columns] == Link::kMissing || links[index + columns] == Link::kMissing) {
      continue;
    }
    const float over_above =
        edge_level(index, &BlockEdges::top) - edge_level(index - columns, &BlockEdges::bottom);
    const float over_below =
        edge_level(index, &BlockEdges::bottom) - edge_level(index + columns, &BlockEdges::top);
    const float limit = kOutlierLevels + levels_per_unit(steps);
    if (std::min(over_above, over_below) > limit || std::max(over_above, over_below) < -limit) {
      links[index] = Link::kMissing;
      plane.blocks[index] = {};
    }
  }
}

void conceal_missing_blocks(CoefficientPlane& plane, std::span<const Link> links,
                            const QuantiserSteps& steps) {
  const auto known = std::ssize(links) - std::ranges::count(links, Link::kMissing);
  if (known == 0) return;
  double dc_sum = 0;
  for (const CoefficientBlock& block : plane.blocks) dc_sum += block[0];
  const auto mean_dc = static_cast<float>(dc_sum / static_cast<double>(known));
  HoleFiller filler(plane, steps, mean_dc * levels_per_unit(steps));

  const std::size_t columns = plane.shape.columns();
  const std::size_t rows = plane.shape.rows();
  for (std::size_t x = 0; x < columns; ++x) {
    for (std::size_t first = 0, last = 0; first < rows; first = ++last) {
      while (last < rows && links[last * columns + x] == Link::kMissing) ++last;
      if (last > first) filler.fill(x, first, last);
    }
  }
}

}  // namespace jdna::jpegdna
