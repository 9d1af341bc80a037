#pragma once
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "consensus/beam/error_model.hpp"
#include "consensus/beam/placed_reads.hpp"
#include "consensus/beam/rows.hpp"

namespace jdna::beam {

/// Enough cells for the slips that reads with this model's errors make within a few bases.
[[nodiscard]] std::size_t cells_for(const ErrorModel& model);

/// The stretch of each read that the rows cover. It moves along the strand one base at a time, and
/// follows each read as that gains or loses bases. Read r in class c is lane r * classes + c.
class Band {
 public:
  /// Goes to the start of a strand. The reads and the model must outlive their use.
  void reset(PlacedReads reads, const ErrorModel& model, std::size_t cells);

  [[nodiscard]] const Frame& frame() const { return frame_; }
  [[nodiscard]] const Kernels& kernels() const { return kernels_; }

  /// Writes the row of the empty prefix.
  void start_row(float* row) const;

  /// Moves on by one base, once every row has. Each lane is then centred on where the row `guide`
  /// has its read, and `rows`, which holds the guide too, is moved to match. A lost read is sought
  /// by `recent`, the last bases of the guide's prefix, two bits each.
  void move_on(const float* guide, std::uint32_t recent, std::span<float> rows);

  /// The bases of a lane's read that its first cell has behind it; negative before the read starts.
  [[nodiscard]] int first_read_nt(std::size_t lane) const { return position_ + first_[lane]; }

  /// The share of a lane's total that is left once the strand ends here, if it is `spare_nt` longer
  /// than this row's prefix.
  [[nodiscard]] float close(const float* row, std::size_t lane, int spare_nt = 0) const;

  /// The weight that `close` gives to one cell.
  [[nodiscard]] float end_weight(std::size_t lane, std::size_t cell, int spare_nt = 0) const;

 private:
  void fill_columns(std::size_t lane, std::size_t first_cell);
  [[nodiscard]] int distance_to_word(std::size_t lane, std::uint32_t recent) const;
  void shift(std::size_t lane, int by, std::span<float> rows);

  const ErrorModel* model_ = nullptr;
  std::vector<PlacedRead> reads_;  // One a lane.
  std::vector<int> first_;
  std::vector<EndTable> end_weights_;
  int position_ = 0;
  float unknown_base_ = 1;
  Fields columns_;
  Fields rest_nt_;
  Frame frame_;
  Kernels kernels_{};
};

}  // namespace jdna::beam
