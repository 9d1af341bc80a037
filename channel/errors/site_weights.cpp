#include "channel/errors/site_weights.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/random.hpp"
#include "core/sequence.hpp"

namespace jdna::channel {
namespace {

// Runs this long have too few contexts for random factors to average out, and need none: their
// length says how they are read.
constexpr std::size_t kOwnContextRunNt = 4;

template <class Weights>
void scale_to_mean_one(Weights& weights) {
  const double sum = std::accumulate(weights.begin(), weights.end(), 0.0);
  for (double& weight : weights) weight *= static_cast<double>(weights.size()) / sum;
}

double highest_of(std::span<const double> weights) {
  return weights.empty() ? 1 : *std::ranges::max_element(weights);
}

// Moves a window of letters, one a byte, on to the one at `position`; past the end comes 0.
std::uint64_t slide(std::uint64_t window, std::string_view bases, std::size_t position) {
  return window << 8 | (position < bases.size() ? static_cast<std::uint8_t>(bases[position]) : 0U);
}

std::uint64_t hash_of_window(std::uint64_t window, ErrorKind kind) {
  static_assert(2 * kContextReachNt + 1 == sizeof window - 1, "the kind takes the last byte");
  return mix64(window << 8 | static_cast<std::uint64_t>(kind));
}

}  // namespace

std::size_t homopolymer_length(std::string_view bases, std::size_t position, std::size_t limit) {
  std::size_t first = position;
  std::size_t end = position + 1;
  while (end - first < limit && first > 0 && bases[first - 1] == bases[position]) --first;
  while (end - first < limit && end < bases.size() && bases[end] == bases[position]) ++end;
  return end - first;
}

// The middles of equally likely slices of the normal law.
const std::vector<double>& SiteWeights::normal_quantiles() {
  static const std::vector<double> quantiles = [] {
    std::vector<double> values(kHotSpotLevels);
    for (std::size_t slice = 0; slice < values.size(); ++slice) {
      const double share = (static_cast<double>(slice) + 0.5) / static_cast<double>(values.size());
      for (double step = 2; step > 1e-6; step /= 2)
        values[slice] += std::erfc(-values[slice] / std::sqrt(2.0)) / 2 < share ? step : -step;
    }
    return values;
  }();
  return quantiles;
}

SiteWeights::SiteWeights(ErrorKind kind, const ErrorKindOptions& options, ProfileLayout layout)
    : kind_(kind), layout_(layout) {
  // The bases of an insertion are those gained, which say nothing of where it happens.
  if (kind != ErrorKind::kInsertion && !options.bases.empty()) {
    by_base_.fill(0);
    for (std::size_t cell = 0; cell < options.bases.size(); ++cell)
      by_base_[cell * 4 / options.bases.size()] += options.bases[cell];
    scale_to_mean_one(by_base_);
  }
  if (options.profile.size() > 1) profile_ = options.profile;
  if (options.homopolymers.size() > 1) homopolymers_ = options.homopolymers;
  if (options.hot_spots.value_or(0) > 0) {
    for (const double quantile : normal_quantiles())
      hot_spots_.push_back(std::exp(*options.hot_spots * quantile));
    scale_to_mean_one(hot_spots_);
  }
  flat_ =
      highest_of(by_base_) == 1 && profile_.empty() && homopolymers_.empty() && hot_spots_.empty();
  highest_ = highest_of(by_base_) * highest_of(profile_) * highest_of(homopolymers_) *
             highest_of(hot_spots_);
}

double SiteWeights::at(std::string_view bases, std::size_t position) const {
  double weight = by_base_[base_code(bases[position]) & 3] * of_position(position, bases.size());
  std::size_t run = 1;
  if (!homopolymers_.empty()) {
    run = homopolymer_length(bases, position, std::max(homopolymers_.size(), kOwnContextRunNt));
    weight *= homopolymers_[std::min(run, homopolymers_.size()) - 1];
  }
  if (!hot_spots_.empty() && run < kOwnContextRunNt) weight *= of_context(context(bases, position));
  return weight;
}

std::uint64_t SiteWeights::context(std::string_view bases, std::size_t position) const {
  std::uint64_t window = 0;
  for (std::size_t at = position - std::min(position, kContextReachNt);
       at <= position + kContextReachNt; ++at)
    window = slide(window, bases, at);
  return hash_of_window(window, kind_);
}

void SiteWeights::of_all(std::string_view bases, std::vector<double>& weights) const {
  const std::size_t length = bases.size();
  weights.resize(length);
  for (std::size_t at = 0; at < length; ++at)
    weights[at] = by_base_[base_code(bases[at]) & 3] * of_position(at, length);
  if (homopolymers_.empty() && hot_spots_.empty()) return;
  std::vector<std::uint32_t> runs(length, 1);
  if (!homopolymers_.empty()) {
    // Counts each run forwards and carries its length back, without a branch to mispredict.
    for (std::size_t at = 1; at < length; ++at)
      runs[at] += runs[at - 1] * (bases[at] == bases[at - 1]);
    std::uint32_t carried = 0;
    for (std::size_t at = length; at-- > 0;) {
      const bool starts_run = runs[at] == 1;
      runs[at] = std::max(carried, runs[at]);
      carried = runs[at] * !starts_run;
      weights[at] *= homopolymers_[std::min<std::size_t>(runs[at], homopolymers_.size()) - 1];
    }
  }
  if (hot_spots_.empty()) return;
  std::uint64_t window = 0;
  for (std::size_t at = 0; at < kContextReachNt; ++at) window = slide(window, bases, at);
  for (std::size_t at = 0; at < length; ++at) {
    window = slide(window, bases, at + kContextReachNt);
    if (runs[at] < kOwnContextRunNt) weights[at] *= of_context(hash_of_window(window, kind_));
  }
}

std::vector<double> SiteWeights::of_sample(std::span<const std::string> molecules) const {
  std::vector<double> all;
  std::vector<double> weights;
  for (const std::string& bases : molecules) {
    of_all(bases, weights);
    all.insert(all.end(), weights.begin(), weights.end());
  }
  return all;
}

double SiteWeights::mean_over_positions(std::size_t length) const {
  if (profile_.empty() || length == 0) return 1;
  double sum = 0;
  for (std::size_t position = 0; position < length; ++position)
    sum += of_position(position, length);
  return sum / static_cast<double>(length);
}

double SiteWeights::mean_over_random(std::size_t length) const {
  double mean = homopolymers_.empty() ? 1 : homopolymers_.back();
  // Of random bases, a share n (3/4)^2 (1/4)^(n-1) stand in runs of n.
  double share = 0.75 * 0.75;
  for (std::size_t run = 1; run < homopolymers_.size(); ++run, share /= 4)
    mean += static_cast<double>(run) * share * (homopolymers_[run - 1] - homopolymers_.back());
  return mean * mean_over_positions(length);
}

}  // namespace jdna::channel
