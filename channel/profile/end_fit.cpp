#include "channel/profile/end_fit.hpp"

#include <algorithm>
#include <cmath>

#include "channel/profile/adjust.hpp"

namespace jdna::channel {
namespace {

double unplaced_share(const ReadProfile& profile) {
  return 1 - share_of(profile.placed, profile.reads);
}

// Set where a sequencer stopped after so many cycles: reads of whole molecules vary in length.
std::optional<int> fixed_read_length(const ReadProfile& profile) {
  const auto most = std::ranges::max_element(profile.read_lengths);
  const auto length = most - profile.read_lengths.begin();
  const bool has_gaps =
      profile.events(kInsertions) + profile.events(kDeletions) > 0.02 * profile.placed;
  if (*most < 0.995 * profile.placed ||
      (length == static_cast<int>(profile.length_nt) && !has_gaps))
    return std::nullopt;
  return static_cast<int>(length);
}

// Cuts that keep to one end of the design, whichever way it is read, were in the molecules.
bool cuts_follow_design(const ReadProfile& profile) {
  const auto lean = [](const FrameCounts& frame) {
    return std::abs(frame.cuts[0] - frame.cuts[1]);
  };
  return lean(profile.along_design) >
         lean(profile.along_read) + 3 * std::sqrt(sum_of(profile.along_read.cuts));
}

std::vector<double> tidy_lengths(Histogram weights) {
  while (!weights.empty() && weights.back() == 0) weights.pop_back();
  if (weights.size() == 1) weights.clear();
  tidy_weights(weights, 1);
  return weights;
}

std::optional<double> tidy_share(double share) {
  constexpr double kNegligible = 2e-5;
  return share > kNegligible ? std::optional(rounded(share)) : std::nullopt;
}

}  // namespace

bool holds_foreign_reads(const ReadProfile& profile) { return unplaced_share(profile) > 0.3; }

EndFit::EndFit(const ReadProfile& real)
    : real_(real),
      read_length_nt_(fixed_read_length(real)),
      lost_nt_(real.missing_nt),
      extra_nt_(real.extra_nt),
      junk_(holds_foreign_reads(real) ? 0 : unplaced_share(real)),
      switched_(real.switched_chimeras / real.placed),
      joined_(real.joined_chimeras / real.placed) {
  if (read_length_nt_ || !cuts_follow_design(real)) {
    for (std::size_t end = 0; end < 2; ++end) {
      Histogram& lost = lost_nt_[end];
      lost.resize(kLongestEndErrorNt + 1);
      lost[0] += real.along_design.cuts[end];
      cuts_[end] = real.along_read.cuts[end] / real.placed;
    }
    cut_lengths_ = real.cut_lengths;
  }
  if (read_length_nt_) {
    // The cycles, and the read-through that comes with them, account for the read's end.
    extra_nt_[1].clear();
    cuts_[1] = 0;
    if (*read_length_nt_ <= static_cast<int>(real.length_nt)) lost_nt_ = {};
  }
}

void EndFit::adjust(const ReadProfile& simulated) {
  const auto adjust_share = [&](double& share, double real, double made) {
    adjust_rate(share, real / real_.placed, share_of(made, simulated.placed), made);
  };
  for (std::size_t end = 0; end < 2; ++end) {
    adjust_weights(lost_nt_[end], {real_.missing_nt[end], simulated.missing_nt[end]});
    adjust_weights(extra_nt_[end], {real_.extra_nt[end], simulated.extra_nt[end]});
    adjust_share(cuts_[end], real_.along_read.cuts[end], simulated.along_read.cuts[end]);
  }
  adjust_weights(cut_lengths_, {real_.cut_lengths, simulated.cut_lengths});
  adjust_rate(junk_, unplaced_share(real_), unplaced_share(simulated),
              simulated.reads - simulated.placed);
  adjust_share(switched_, real_.switched_chimeras, simulated.switched_chimeras);
  adjust_share(joined_, real_.joined_chimeras, simulated.joined_chimeras);
}

void EndFit::write_to(ChannelOptions& options) const {
  options.synthesis.lost_start_nt = tidy_lengths(lost_nt_[0]);
  options.synthesis.lost_end_nt = tidy_lengths(lost_nt_[1]);
  options.pcr.chimeras = tidy_share(switched_).value_or(0);
  SequencingOptions& sequencing = options.sequencing;
  sequencing.read_length_nt = read_length_nt_;
  sequencing.junk = tidy_share(junk_);
  sequencing.chimeras = tidy_share(joined_);
  sequencing.cut_start = tidy_share(cuts_[0]);
  sequencing.cut_end = tidy_share(cuts_[1]);
  if (sequencing.cut_start || sequencing.cut_end) {
    sequencing.cut_lengths = cut_lengths_;
    tidy_weights(sequencing.cut_lengths, 1);
  }
  sequencing.start_adapter = real_.adapters[0];
  if (!read_length_nt_) sequencing.end_adapter = real_.adapters[1];
  sequencing.extra_start_nt = tidy_lengths(extra_nt_[0]);
  sequencing.extra_end_nt = tidy_lengths(extra_nt_[1]);
}

}  // namespace jdna::channel
