#include "channel/profile/end_fit.hpp"

#include <algorithm>
#include <cmath>

#include "channel/profile/adjust.hpp"
#include "channel/profile/stage_split.hpp"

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

// The bases after the reads that are at least as long as their design.
Histogram full_extra_end_nt(const ReadProfile& profile) {
  Histogram full = profile.extra_nt[1];
  for (std::size_t bin = 0; bin < profile.short_extra_end_nt.size(); ++bin)
    full[bin] -= profile.short_extra_end_nt[bin];
  return full;
}

// Only where a sequencer reads by cycle is a short read that of a short molecule.
bool short_reads_end_otherwise(const ReadProfile& profile) {
  constexpr double kFewestReads = 500;
  constexpr double kLeastDifference = 0.1;
  const Histogram full = full_extra_end_nt(profile);
  const Histogram& shortened = profile.short_extra_end_nt;
  return quality_style_of(profile) == QualityStyle::kBinned && profile.adapters[1].empty() &&
         std::min(sum_of(full), sum_of(shortened)) >= kFewestReads &&
         std::abs(full[0] / sum_of(full) - shortened[0] / sum_of(shortened)) > kLeastDifference;
}

// The long losses move as one. Some leave too little of a strand to be placed, and alone each of
// those would grow in every round.
void adjust_lost_lengths(Histogram& weights, const Histogram& real, const Histogram& simulated) {
  constexpr std::size_t kLong = kLongestEndErrorNt + 1;
  const auto grouped = [&](const Histogram& counts) {
    Histogram groups;
    for (std::size_t bin = 0; bin < counts.size(); ++bin)
      count_in(groups, std::min(bin, kLong), counts[bin]);
    return groups;
  };
  std::vector<double> steps(kLong + 1, 1);
  adjust_weights(steps, {grouped(real), grouped(simulated)});
  for (std::size_t bin = 0; bin < weights.size(); ++bin)
    weights[bin] *= steps[std::min(bin, kLong)];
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
  } else if (short_reads_end_otherwise(real)) {
    extra_nt_[1] = full_extra_end_nt(real);
    short_extra_end_nt_ = real.short_extra_end_nt;
  }
}

void EndFit::adjust(const ReadProfile& simulated) {
  const auto adjust_share = [&](double& share, double real, double made) {
    adjust_rate(share, real / real_.placed, share_of(made, simulated.placed), made);
  };
  for (std::size_t end = 0; end < 2; ++end) {
    adjust_lost_lengths(lost_nt_[end], real_.missing_nt[end], simulated.missing_nt[end]);
    adjust_share(cuts_[end], real_.along_read.cuts[end], simulated.along_read.cuts[end]);
  }
  adjust_weights(extra_nt_[0], {real_.extra_nt[0], simulated.extra_nt[0]});
  if (short_extra_end_nt_.empty()) {
    adjust_weights(extra_nt_[1], {real_.extra_nt[1], simulated.extra_nt[1]});
  } else {
    adjust_weights(extra_nt_[1], {full_extra_end_nt(real_), full_extra_end_nt(simulated)});
    adjust_weights(short_extra_end_nt_, {real_.short_extra_end_nt, simulated.short_extra_end_nt});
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
  // Even a single weight stays, since without any `extra_end_nt` would hold.
  sequencing.short_extra_end_nt = short_extra_end_nt_;
  tidy_weights(sequencing.short_extra_end_nt, 1);
}

}  // namespace jdna::channel
