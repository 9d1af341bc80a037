#include "channel/profile/read_profile.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace jdna::channel {
namespace {

double end_error_bases(const Histogram& lengths) {
  return moment_of(std::span(lengths).first(std::min(lengths.size(), kLongestEndErrorNt + 1)));
}

}  // namespace

void count_in(Histogram& histogram, std::size_t bin, double count) {
  if (bin >= histogram.size()) histogram.resize(bin + 1);
  histogram[bin] += count;
}

double sum_of(std::span<const double> counts) {
  return std::accumulate(counts.begin(), counts.end(), 0.0);
}

double moment_of(std::span<const double> counts) {
  double sum = 0;
  for (std::size_t bin = 0; bin < counts.size(); ++bin)
    sum += static_cast<double>(bin) * counts[bin];
  return sum;
}

double ReadProfile::inner_rate(std::size_t kind) const {
  return share_of(moment_of(runs[kind]) + events(kind), sum_of(bases_by_letter));
}

double ReadProfile::rate(std::size_t kind) const {
  double affected = moment_of(runs[kind]) + events(kind);
  double bases = sum_of(bases_by_letter);
  for (std::size_t end = 0; end < 2; ++end) {
    bases += end_error_bases(missing_nt[end]);
    if (kind == kDeletions) affected += end_error_bases(missing_nt[end]);
    if (kind == kInsertions && adapters[end].empty()) affected += end_error_bases(extra_nt[end]);
  }
  return share_of(affected, bases);
}

double ReadProfile::perfect_share() const {
  return share_of(adapters[0].empty() && adapters[1].empty() ? exact : intact, placed);
}

double ReadProfile::lost_share() const { return share_of(coverage.at(0), sum_of(coverage)); }

double ReadProfile::depth() const { return share_of(moment_of(coverage), sum_of(coverage)); }

double ReadProfile::coverage_cv() const {
  const double mean = depth();
  double squares = 0;
  for (std::size_t count = 0; count < coverage.size(); ++count)
    squares += coverage[count] * std::pow(static_cast<double>(count) - mean, 2);
  return share_of(std::sqrt(share_of(squares, sum_of(coverage))), mean);
}

}  // namespace jdna::channel
