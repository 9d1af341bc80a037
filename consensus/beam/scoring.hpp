#pragma once
#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "consensus/beam/band.hpp"
#include "consensus/beam/error_model.hpp"

namespace jdna::beam {

/// Scores whole strands under a model that may look ahead. The strands advance together and share
/// a row wherever they have been alike for a while, so each costs little more than its differences.
/// It holds buffers: one for each thread.
class Scorer {
 public:
  /// For each strand, the natural logarithm of the likelihood of the reads over that of random
  /// ones. The strands have one length, and the band follows the first.
  [[nodiscard]] std::vector<double> log_likelihoods(std::span<const std::string_view> strands,
                                                    PlacedReads reads, const ErrorModel& model);

 private:
  struct Track {
    Context context = 0;
    std::uint32_t parent = 0;
    std::uint32_t merged_into = 0;
  };

  void branch(std::span<const std::string_view> strands, std::size_t position);
  void advance_tracks(const ErrorModel& model, std::size_t zone);
  void merge_tracks();
  void rescale();
  [[nodiscard]] bool have_one_future(std::size_t one, std::size_t other) const;
  [[nodiscard]] float* row_of(std::size_t track) {
    return &rows_[track * band_.frame().row_floats()];
  }

  Band band_;
  Fields rows_, next_rows_;
  std::vector<Track> tracks_;
  std::vector<Context> context_of_strand_;
  std::vector<std::uint32_t> track_of_strand_;
  std::vector<std::int32_t> children_;
  // A strand's likelihood in a lane is the product of its track's factor and its own.
  std::vector<double> track_factor_, strand_factor_;
  std::vector<double> next_factor_;
  double log_scale_ = 0;
  std::size_t classes_ = 1;
};

}  // namespace jdna::beam
