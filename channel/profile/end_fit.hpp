#pragma once
#include <array>
#include <optional>

#include "channel/channel_options.hpp"
#include "channel/profile/read_profile.hpp"

namespace jdna::channel {

/// Whether so many reads match no design that they are more likely another pool's than junk.
[[nodiscard]] bool holds_foreign_reads(const ReadProfile& profile);

/// The part of a fit that concerns the ends of reads, and reads that are not of one strand.
class EndFit {
 public:
  /// Starts from the profile's own counts. The profile must outlive it.
  explicit EndFit(const ReadProfile& real);

  /// Moves towards the real profile, given that of reads simulated from the present state.
  void adjust(const ReadProfile& simulated);

  void write_to(ChannelOptions& options) const;

 private:
  const ReadProfile& real_;
  std::optional<int> read_length_nt_;
  std::array<Histogram, 2> lost_nt_;
  std::array<Histogram, 2> extra_nt_;
  Histogram short_extra_end_nt_;  ///< Empty where shortened reads end as the others do.
  std::array<double, 2> cuts_{};
  Histogram cut_lengths_;
  double junk_ = 0;
  double switched_ = 0;
  double joined_ = 0;
};

}  // namespace jdna::channel
