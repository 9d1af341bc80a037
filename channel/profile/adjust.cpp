#include "channel/profile/adjust.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>

#include "channel/profile/coverage_fit.hpp"

namespace jdna::channel {
namespace {

constexpr double kLargestStep = 2;

double bounded_step(double real, double simulated) {
  return simulated > 0 ? std::clamp(real / simulated, 1 / kLargestStep, kLargestStep) : 1;
}

}  // namespace

void adjust_weights(std::vector<double>& weights, Compared counts) {
  constexpr double kPriorCount = 10;
  const double scale = share_of(sum_of(counts.real), sum_of(counts.simulated));
  if (scale == 0) return;
  const auto at = [](std::span<const double> bins, std::size_t bin) {
    return bin < bins.size() ? bins[bin] : 0;
  };
  const double prior = kPriorCount * counts.repeats * std::max(1.0, scale);
  for (std::size_t bin = 0; bin < weights.size(); ++bin)
    weights[bin] *=
        bounded_step(at(counts.real, bin) + prior, scale * at(counts.simulated, bin) + prior);
}

void adjust_rate(double& rate, double real, double simulated, double events) {
  constexpr double kEventsForHalfStep = 200;
  rate = std::min(
      1.0, rate * std::pow(bounded_step(real, simulated), events / (events + kEventsForHalfStep)));
}

void adjust_profile(std::vector<double>& weights, Compared counts) {
  constexpr std::size_t kOutermostNt = 2;
  constexpr double kEventsPerStretch = 400;
  constexpr double kWidestRatio = 30;
  const std::size_t length = weights.size();
  if (length <= 2 * kOutermostNt) return;
  const auto stretches = static_cast<std::size_t>(
      std::clamp(sum_of(counts.real) / counts.repeats / kEventsPerStretch, 2.0, 15.0));
  const auto group_of = [&](std::size_t position) {
    if (position < kOutermostNt) return position;
    if (position >= length - kOutermostNt) return position + kOutermostNt * 2 + stretches - length;
    return kOutermostNt +
           (2 * (position - kOutermostNt) + 1) * stretches / (2 * (length - 2 * kOutermostNt));
  };
  Histogram real;
  Histogram simulated;
  for (std::size_t position = 0; position < length; ++position) {
    count_in(real, group_of(position), counts.real[position * counts.real.size() / length]);
    count_in(simulated, group_of(position),
             counts.simulated[position * counts.simulated.size() / length]);
  }
  std::vector<double> steps(real.size(), 1);
  adjust_weights(steps, {real, simulated, counts.repeats});
  for (std::size_t position = 0; position < length; ++position)
    weights[position] =
        std::clamp(weights[position] * steps[group_of(position)], 1 / kWidestRatio, kWidestRatio);
}

Histogram rebinned(std::span<const double> counts, std::size_t bins) {
  Histogram coarse(bins);
  for (std::size_t bin = 0; bin < counts.size() && bins > 0; ++bin)
    coarse[(2 * bin + 1) * bins / (2 * counts.size())] += counts[bin];
  return coarse;
}

Histogram mirrored(Histogram counts) {
  for (std::size_t low = 0; 2 * low < counts.size(); ++low) {
    double& high = counts[counts.size() - 1 - low];
    counts[low] = high = counts[low] + high;
  }
  return counts;
}

// The generating function at z rests on the good reads, which decide a consensus, and not on a few
// terrible ones as the variance does. At z = 0 it is the share of perfect reads.
double crowding_variance(const Histogram& events_per_read) {
  constexpr double kLargestVariance = 25;
  const double reads = sum_of(events_per_read);
  const double mean = share_of(moment_of(events_per_read), reads);
  if (mean == 0) return 0;
  const double z = std::max(0.0, 1 - 2.5 / mean);
  double generating = 0;
  for (std::size_t events = 0; events < events_per_read.size(); ++events)
    generating += events_per_read[events] / reads * std::pow(z, static_cast<double>(events));
  // A slightly negative variance stands for counts that are narrower than Poisson's.
  return bisect(-0.3, kLargestVariance, 24, [&](double variance) {
    return -std::log1p(variance * mean * (1 - z)) / variance < std::log(generating);
  });
}

double rounded(double value) {
  const std::string text = fmt::format("{:.3g}", value);
  std::from_chars(text.data(), text.data() + text.size(), value);
  return value;
}

void tidy_weights(std::vector<double>& weights, double total) {
  const double sum = sum_of(weights);
  if (sum <= 0) weights.clear();
  for (double& weight : weights) weight = rounded(weight / sum * total);
}

}  // namespace jdna::channel
