#include "channel/errors/site_weights.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/random.hpp"
#include "core/sequence.hpp"

namespace jdna::channel {
namespace {

constexpr std::size_t kContextReachNt = 3;

// The middles of 64 equally likely slices of the normal law.
const std::vector<double>& normal_quantiles() {
  static const std::vector<double> quantiles = [] {
    std::vector<double> values(64);
    for (std::size_t slice = 0; slice < values.size(); ++slice) {
      const double share = (static_cast<double>(slice) + 0.5) / static_cast<double>(values.size());
      for (double step = 2; step > 1e-6; step /= 2)
        values[slice] += std::erfc(-values[slice] / std::sqrt(2.0)) / 2 < share ? step : -step;
    }
    return values;
  }();
  return quantiles;
}

template <class Weights>
void scale_to_mean_one(Weights& weights) {
  const double sum = std::accumulate(weights.begin(), weights.end(), 0.0);
  for (double& weight : weights) weight *= static_cast<double>(weights.size()) / sum;
}

double highest_of(std::span<const double> weights) {
  return weights.empty() ? 1 : *std::ranges::max_element(weights);
}

std::size_t homopolymer_length(std::string_view bases, std::size_t position, std::size_t limit) {
  std::size_t first = position;
  std::size_t end = position + 1;
  while (end - first < limit && first > 0 && bases[first - 1] == bases[position]) --first;
  while (end - first < limit && end < bases.size() && bases[end] == bases[position]) ++end;
  return end - first;
}

}  // namespace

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
  flat_ = highest_of(by_base_) == 1 && profile_.empty() && homopolymers_.empty() &&
          hot_spots_.empty();
  highest_ = highest_of(by_base_) * highest_of(profile_) * highest_of(homopolymers_) *
             highest_of(hot_spots_);
}

double SiteWeights::at(std::string_view bases, std::size_t position) const {
  double weight = by_base_[base_code(bases[position]) & 3] * of_position(position, bases.size());
  if (!homopolymers_.empty())
    weight *= homopolymers_[homopolymer_length(bases, position, homopolymers_.size()) - 1];
  return hot_spots_.empty() ? weight : weight * of_context(context(bases, position));
}

double SiteWeights::of_position(std::size_t position, std::size_t length) const {
  if (profile_.empty()) return 1;
  // Division takes a third of the time in 32 bits or in floating point.
  if (layout_.step_nt == 0) {
    const double share = (static_cast<double>(position) + 0.5) / static_cast<double>(length);
    return profile_[static_cast<std::size_t>(share * static_cast<double>(profile_.size()))];
  }
  if (layout_.from_both_ends) position = std::min(position, length - 1 - position);
  const std::size_t entry =
      static_cast<std::uint32_t>(position) / static_cast<std::uint32_t>(layout_.step_nt);
  return profile_[std::min(entry, profile_.size() - 1)];
}

std::uint64_t SiteWeights::context(std::string_view bases, std::size_t position) const {
  const std::size_t first = position - std::min(position, kContextReachNt);
  const std::size_t end = std::min(bases.size(), position + kContextReachNt + 1);
  std::uint64_t word = static_cast<std::uint64_t>(kind_) + 1;
  for (std::size_t at = first; at < end; ++at) word = word << 8 | static_cast<std::uint8_t>(bases[at]);
  return mix64(word);
}

double SiteWeights::mean_over(std::span<const std::string> molecules) const {
  if (flat_) return 1;
  double sum = 0;
  std::size_t count = 0;
  for (const std::string& bases : molecules) {
    for (std::size_t position = 0; position < bases.size(); ++position) sum += at(bases, position);
    count += bases.size();
  }
  return count == 0 ? 1 : sum / static_cast<double>(count);
}

double SiteWeights::mean_over_positions(std::size_t length) const {
  if (profile_.empty() || length == 0) return 1;
  double sum = 0;
  for (std::size_t position = 0; position < length; ++position) sum += of_position(position, length);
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
