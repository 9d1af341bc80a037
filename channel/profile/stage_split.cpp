#include "channel/profile/stage_split.hpp"

#include <algorithm>
#include <cmath>

namespace jdna::channel {
namespace {

constexpr double kFewestCopies = 0.2;
constexpr double kMostCopies = 400;

// The share of each kind that the quality scores do not own up to.
PerKind<double> unscored_shares(const ReadProfile& profile) {
  const QualityStyle style = quality_style_of(profile);
  if (style == QualityStyle::kFlat) return {};
  double expected = 0;
  for (std::size_t score = 0; score < profile.bases_by_quality.size(); ++score)
    expected += profile.bases_by_quality[score] * std::pow(10.0, -0.1 * static_cast<double>(score));
  const auto missed_of = [&](double errors) {
    return std::max(0.0, 1 - share_of(expected, errors));
  };
  // Sequencers that bin their scores read by cycle, and hardly ever gain or lose a base.
  if (style == QualityStyle::kBinned)
    return {missed_of(sum_of(profile.along_design.by_position[kSubstitutions])), 1, 1};
  const double missed = missed_of(sum_of(profile.wrong_by_quality) + profile.events(kDeletions));
  return {missed, missed, missed};
}

// The fewest copies that the coverage allows and for which `are_too_few` is false.
template <class Test>
CoverageFit fewest_copies(const ReadProfile& profile, Test are_too_few) {
  const double log_copies =
      bisect(std::log(kFewestCopies), std::log(kMostCopies), 10, [&](double log_of_copies) {
        const CoverageFit fit = fit_coverage(profile, std::exp(log_of_copies));
        return !fit.possible || are_too_few(fit);
      });
  return fit_coverage(profile, std::exp(log_copies));
}

}  // namespace

QualityStyle quality_style_of(const ReadProfile& profile) {
  constexpr int kMostBins = 8;
  const auto levels =
      std::ranges::count_if(profile.bases_by_quality, [](double bases) { return bases > 0; });
  if (levels <= 1) return QualityStyle::kFlat;
  return levels <= kMostBins ? QualityStyle::kBinned : QualityStyle::kFine;
}

StageSplit split_stages(const ReadProfile& profile, const InheritedErrors& inherited) {
  constexpr double kSmallestShare = 0.05;
  StageSplit split{unscored_shares(profile), fit_coverage(profile, std::nullopt)};
  const Coincidences& seen = profile.coincidences;
  const double in_two = sum_of(inherited.in_two);
  const double in_one = sum_of(seen.in_one);
  const bool is_noise = in_two * kMostCopies <= in_one || in_two * seen.designs < 0.5;
  if (!is_noise && !split.coverage.even) {
    // The fewer the molecules, the likelier a third read has what two have in common.
    const CoverageFit by_threes = fewest_copies(profile, [&](const CoverageFit& fit) {
      return fit.three_share_molecule * in_two > fit.two_share_molecule * inherited.in_three;
    });
    double stored = 0;
    for (std::size_t kind = 0; kind < seen.in_one.size(); ++kind) {
      const double share =
          share_of(inherited.in_two[kind], by_threes.two_share_molecule * seen.in_one[kind]);
      split.stored_share[kind] = std::clamp(share, split.stored_share[kind], 1.0);
      stored += split.stored_share[kind] * seen.in_one[kind];
    }
    split.coverage = fewest_copies(
        profile, [&](const CoverageFit& fit) { return fit.two_share_molecule * stored > in_two; });
  }
  for (double& share : split.stored_share) {
    if (share < kSmallestShare) share = 0;
    if (share > 1 - kSmallestShare) share = 1;
  }
  return split;
}

}  // namespace jdna::channel
