#include "channel/profile/coverage_fit.hpp"

#include <algorithm>
#include <cmath>

namespace jdna::channel {
namespace {

constexpr int kCoverageSteps = 12;

// Calls `visit(abundance, weight)` over a lognormal law of mean 1; the weights add up to 1.
template <class Visit>
void over_abundances(double sigma, Visit visit) {
  constexpr double kStep = 0.25;
  constexpr double kNormalPeak = 0.3989422804014327;
  for (int step = -18; step <= 18; ++step) {
    const double z = step * kStep;
    visit(std::exp(sigma * z - sigma * sigma / 2), kStep * kNormalPeak * std::exp(-z * z / 2));
  }
}

// The share of the designs that were made, yet get no read.
double unread_share(double depth, double sigma, std::optional<double> copies) {
  const double per_abundance = copies ? *copies * -std::expm1(-depth / *copies) : depth;
  double share = 0;
  over_abundances(sigma, [&](double abundance, double weight) {
    share += weight * std::exp(-abundance * per_abundance);
  });
  return share;
}

// Among the designs that get three reads or more, as `Coincidences` counts them.
void add_sharing(CoverageFit& fit, double depth) {
  constexpr double kManyMolecules = 100;
  double designs = 0;
  const auto add = [&](double molecules, double weight) {
    const double reads = depth * molecules / *fit.copies;
    weight *= std::max(0.0, 1 - std::exp(-reads) * (1 + reads + reads * reads / 2));
    designs += weight;
    fit.two_share_molecule += weight / molecules;
    fit.three_share_molecule += weight / molecules / molecules;
  };
  over_abundances(fit.sigma, [&](double abundance, double weight) {
    const double mean = *fit.copies * abundance;
    if (mean > kManyMolecules) return add(mean, weight);
    weight *= std::exp(-mean);
    for (int molecules = 1; molecules < 2 * mean + 20; ++molecules) {
      weight *= mean / molecules;
      add(molecules, weight);
    }
  });
  fit.two_share_molecule = share_of(fit.two_share_molecule, designs);
  fit.three_share_molecule = share_of(fit.three_share_molecule, designs);
}

}  // namespace

CoverageFit fit_coverage(const ReadProfile& profile, std::optional<double> copies) {
  const double lost = profile.lost_share();
  const double second_moment = 1 + std::pow(profile.coverage_cv(), 2);
  const auto depth_at = [&](double dropout) { return profile.depth() / (1 - dropout); };
  CoverageFit fit{.copies = copies};
  // Reads that are drawn have a variance of at least their mean.
  if (depth_at(lost) >= 2 && second_moment * (1 - lost) - 1 < 0.3 / depth_at(lost)) {
    fit.even = true;
    fit.dropout = lost;
    fit.possible = !copies;
    return fit;
  }
  // Abundance, dilution and the drawing of reads each add to the square of the CV.
  const auto abundance_moment = [&](double dropout) {
    return second_moment * (1 - dropout) - 1 / depth_at(dropout) - (copies ? 1 / *copies : 0);
  };
  const auto sigma_at = [&](double dropout) {
    return std::sqrt(std::log(std::max(1.0, abundance_moment(dropout))));
  };
  const auto loses_too_few = [&](double dropout, double sigma) {
    return dropout + (1 - dropout) * unread_share(depth_at(dropout), sigma, copies) < lost;
  };
  if (loses_too_few(0, sigma_at(0))) {
    fit.dropout = bisect(0, lost, kCoverageSteps,
                         [&](double dropout) { return loses_too_few(dropout, sigma_at(dropout)); });
    fit.sigma = sigma_at(fit.dropout);
  } else {
    // Lost designs matter more than the spread. One design's worth is within the noise.
    const double most_lost = lost + (1 + std::sqrt(profile.coverage[0])) / sum_of(profile.coverage);
    fit.sigma = bisect(0, sigma_at(0), kCoverageSteps, [&](double sigma) {
      return unread_share(depth_at(0), sigma, copies) < most_lost;
    });
    fit.possible = unread_share(depth_at(0), 0, copies) < most_lost;
  }
  fit.possible &= abundance_moment(fit.dropout) > 0.97;
  if (copies) add_sharing(fit, depth_at(fit.dropout));
  return fit;
}

}  // namespace jdna::channel
