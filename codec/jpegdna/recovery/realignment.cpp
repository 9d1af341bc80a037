#include "codec/jpegdna/recovery/realignment.hpp"

#include <algorithm>
#include <cmath>

namespace jdna::jpegdna {
namespace {

constexpr std::ptrdiff_t kShiftedRows = 3;
constexpr std::ptrdiff_t kMostShift = 1024;
constexpr std::size_t kMostActivityBlocks = 2048;
/// A change of shift costs this, and the margin by which its gap was settled up to a limit.
constexpr float kChangeBits = 10;
constexpr float kMostMarginBits = 12;
constexpr float kMissedEndBits = 60;

class Realigner {
 public:
  explicit Realigner(const PlacementClues& clues)
      : clues_(clues),
        reach_(std::min(kShiftedRows * clues.columns, kMostShift)),
        lowest_(static_cast<std::size_t>(clues.columns)),
        costs_(static_cast<std::size_t>(2 * reach_ + 1), kChangeBits) {
    if (clues.bounds.starts_exactly) std::ranges::fill(costs_, INFINITY);
    costs_[static_cast<std::size_t>(reach_)] = 0;
  }

  void add(const BlockRun& run, const RunPlace& place) {
    const bool is_pinned = run.first == 0 && run.skipped_nt == 0;
    float change_bits = kChangeBits + std::clamp(place.margin_bits, 0.0F, kMostMarginBits);
    if (run.likely_joined) change_bits += kPartingBits;
    if (is_pinned) change_bits = INFINITY;
    Step& step = steps_.emplace_back(Step{cheapest(), std::vector<bool>(costs_.size())});
    const float least = costs_[step.best_before];
    const std::vector<float> row_starts = row_start_bits(run, place.start);
    for (std::size_t state = 0; state < costs_.size(); ++state) {
      const std::ptrdiff_t shift = shift_of(state);
      step.changed[state] = change_bits < costs_[state] - least;
      costs_[state] = std::min(change_bits, costs_[state] - least) -
                      row_starts[clues_.column_of(-shift)] -
                      clues_.earlier_planes_bits(run, place.start + shift, kMostActivityBlocks);
    }
  }

  /// `end` is the raster index that follows the last run, as it stands.
  void apply(std::span<RunPlace> places, std::ptrdiff_t end) {
    for (std::size_t state = 0; state < costs_.size() && clues_.bounds.tail_nt; ++state) {
      // A block takes two nucleotides at the least.
      const std::ptrdiff_t left = clues_.plane_blocks - end - shift_of(state);
      const auto room = static_cast<std::ptrdiff_t>(*clues_.bounds.tail_nt / 2);
      if (left < 0 || left > room) costs_[state] += kMissedEndBits;
    }
    std::size_t state = cheapest();
    for (std::size_t run = places.size(); run-- > 0;) {
      places[run].start += shift_of(state);
      if (steps_[run].changed[state]) state = steps_[run].best_before;
    }
  }

 private:
  struct Step {
    std::size_t best_before = 0;
    std::vector<bool> changed;  ///< For each state, whether it is reached from that one.
  };

  [[nodiscard]] std::ptrdiff_t shift_of(std::size_t state) const {
    return static_cast<std::ptrdiff_t>(state) - reach_;
  }

  /// Among equals, the smallest shift.
  [[nodiscard]] std::size_t cheapest() const {
    const auto rank = [&](std::size_t state) {
      return std::pair(costs_[state], std::abs(shift_of(state)));
    };
    std::size_t best = 0;
    for (std::size_t state = 1; state < costs_.size(); ++state) {
      if (rank(state) < rank(best)) best = state;
    }
    return best;
  }

  /// For each column, the evidence that the run's blocks in it are the ones that start rows.
  std::vector<float> row_start_bits(const BlockRun& run, std::ptrdiff_t start) {
    std::vector<float> bits(lowest_.size());
    for (std::size_t at = 0; at < run.count; ++at) {
      const std::size_t column = clues_.column_of(start + static_cast<std::ptrdiff_t>(at));
      if (at > 0) bits[column] += clues_.neighbours.starts_row(run.first + at, lowest_[column]);
      lowest_[column] = run.first + at;
    }
    return bits;
  }

  const PlacementClues& clues_;
  std::ptrdiff_t reach_;
  std::vector<std::optional<std::size_t>> lowest_;  ///< For each column, its last block so far.
  std::vector<float> costs_;                        ///< For each shift of the last run.
  std::vector<Step> steps_;
};

}  // namespace

void realign_runs(const PlacementClues& clues, std::span<RunPlace> places) {
  if (places.empty()) return;
  const std::vector<BlockRun>& runs = clues.scan.runs;
  Realigner realigner(clues);
  for (std::size_t run = 0; run < runs.size(); ++run) realigner.add(runs[run], places[run]);
  realigner.apply(places, places.back().start + static_cast<std::ptrdiff_t>(runs.back().count));
}

}  // namespace jdna::jpegdna
