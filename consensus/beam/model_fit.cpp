#include "consensus/beam/model_fit.hpp"

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <numeric>
#include <vector>

#include "consensus/beam/context_fit.hpp"

namespace jdna::beam {
namespace {

constexpr float kMinRate = 1e-6F;
constexpr float kMaxRate = 0.3F;

using QualityCounts = std::array<Tallies::Count, kQualityLevels>;
using ByQuality = std::array<double, kQualityLevels>;

template <class Counts>
double sum_of(const Counts& counts) {
  return std::accumulate(counts.begin(), counts.end(), 0.0);
}

float bounded_rate(double rate) { return std::clamp(static_cast<float>(rate), kMinRate, kMaxRate); }

const ByQuality& stated_error_rates() {
  static const ByQuality rates = [] {
    ByQuality table{};
    for (std::size_t level = 0; level < kQualityLevels; ++level)
      table[level] = std::min(0.75, std::pow(10.0, -0.1 * static_cast<double>(level)));
    return table;
  }();
  return rates;
}

double mean_stated_rate(const QualityCounts& bases) {
  return std::inner_product(bases.begin(), bases.end(), stated_error_rates().begin(), 0.0) /
         std::max(1.0, sum_of(bases));
}

/// The factor on the odds at a level, if the share `trust` of the errors follows the qualities.
double trusted_factor(std::size_t level, double mean_rate, double trust) {
  return 1 - trust + trust * stated_error_rates()[level] / mean_rate;
}

/// No quality makes a base less likely to be itself than any other.
float bounded_factor(double factor, float rate) {
  return static_cast<float>(std::min(factor, std::max(1.0, 1.5 / rate)));
}

void fit_qualities(const Tallies& tallies, ErrorModel& model) {
  const double copied = sum_of(tallies.copied_by_quality);
  if (copied == 0) return;
  const double mean_rate = mean_stated_rate(tallies.copied_by_quality);
  for (std::size_t kind = 0; kind < kKinds; ++kind) {
    ByQuality errors{};
    for (std::size_t level = 0; level < kQualityLevels; ++level)
      errors[level] = tallies.errors_by_quality[level][kind];
    // The trust is the weight of a mixture, found by expectation and maximisation.
    const double first_trust = kind == kSubstitution ? 0.6 : 0.2;
    const double all_errors = sum_of(errors);
    double trust = first_trust;
    for (int round = 0; round < 12; ++round) {
      double foretold = 0;
      for (std::size_t level = 0; level < kQualityLevels; ++level) {
        if (errors[level] > 0)
          foretold += errors[level] * (1 - (1 - trust) / trusted_factor(level, mean_rate, trust));
      }
      trust = (foretold + 3 * first_trust) / (all_errors + 3);
    }
    for (std::size_t level = 0; level < kQualityLevels; ++level) {
      constexpr double kPriorErrors = 6;
      const double expected = all_errors * tallies.copied_by_quality[level] / copied;
      const double factor = (errors[level] + kPriorErrors) /
                            (expected + kPriorErrors / trusted_factor(level, mean_rate, trust));
      model.quality[level][kind] = bounded_factor(factor, model.rates[kind]);
    }
  }
}

EndTable fit_end(const std::array<Tallies::Count, EndTable().size()>& counts, EndTable guess) {
  constexpr double kPriorReads = 50;
  constexpr double kOutermostSpanNt = 30;  // The lengths over which an outermost count is spread.
  const double reads = sum_of(counts) + kPriorReads;
  for (std::size_t index = 0; index < guess.size(); ++index) {
    const double span_nt = index == 0 || index + 1 == guess.size() ? kOutermostSpanNt : 1;
    guess[index] =
        static_cast<float>((counts[index] / span_nt + kPriorReads * guess[index]) / reads);
  }
  return guess;
}

ErrorModel fit_model(std::span<const Observation> observations, const ErrorModel& guess,
                     std::span<const WindowChain> chains) {
  const Tallies tallies = sum_tallies(observations);
  std::array<double, kStates> copied{};
  std::array<double, kStates> stopped{};
  for (const Observation& observation : observations) {
    std::array<std::uint32_t, 2 * kStates> sums{};
    for (const SiteCounts& site : observation.sites) {
      for (std::size_t state = 0; state < kStates; ++state) {
        sums[state] += site.copied[state];
        sums[kStates + state] += site.stopped[state];
      }
    }
    for (std::size_t state = 0; state < kStates; ++state) {
      copied[state] += sums[state];
      stopped[state] += sums[kStates + state];
    }
  }

  ErrorModel model = guess;
  model.classes = observations.front().sites.size() / observations.front().contexts.size();
  if (model.classes > 1)
    model.second_class_share =
        static_cast<float>((tallies.reads[1] + 1) / (sum_of(tallies.reads) + 2));
  const double bases =
      sum_of(copied) + tallies.errors_of(kSubstitution) + tallies.errors_of(kDeletion);
  ByKind<float> odds{};
  for (const Kind kind : {kSubstitution, kInsertion, kDeletion}) {
    const auto& errors = tallies.errors[kind];
    const auto& none = kind == kInsertion ? stopped : copied;
    const double prior_bases = 1 / std::max(guess.rates[kind], 1e-3F);
    model.rates[kind] = bounded_rate((tallies.errors_of(kind) + 1) / (bases + prior_bases));
    odds[kind] = bounded_rate((errors[kAfterMatch] + 1) / (none[kAfterMatch] + prior_bases));
    for (const State state : {kAfterWrongBase, kAfterDeletion}) {
      constexpr double kPriorVisits = 20;
      const bool runs_on = kind == kDeletion && state == kAfterDeletion;
      const double usual = std::max(runs_on ? 0.15F : 0.01F, odds[kind]);
      const double in_state = (errors[state] + kPriorVisits * usual) / (none[state] + kPriorVisits);
      model.bursts[kind][state] = static_cast<float>(std::min(in_state, 4.0) / odds[kind]);
    }
  }
  model.factors = fit_factors(observations, model.classes, odds, model.bursts, chains);
  fit_qualities(tallies, model);
  model.start = fit_end(tallies.starts, guess.start);
  model.end = fit_end(tallies.ends, guess.end);
  return model;
}

}  // namespace

ErrorModel guess_model(PlacedReads reads, int length_nt) {
  std::vector<int> extras;
  QualityCounts bases{};
  for (const PlacedRead& read : reads) {
    extras.push_back(static_cast<int>(read.bases.size()) - length_nt);
    for (const char quality : read.qualities) ++bases[quality_level(quality)];
  }
  if (extras.empty()) extras.push_back(0);
  std::ranges::sort(extras);
  const int median = extras[extras.size() / 2];
  const int reach = 4 + 3 * (extras[extras.size() * 3 / 4] - median);  // Beyond lie cut-off reads.
  std::erase_if(extras, [&](int extra) { return std::abs(extra - median) > reach; });
  Moments extra_nt;
  for (const int extra : extras) extra_nt.add(extra);
  const auto count = static_cast<double>(extras.size());
  // Insertions and deletions both add to the variance, and their difference is the mean.
  const double variance = extra_nt.variance(count) + 1 / count;
  const double drift = std::clamp(extra_nt.sum / count, -1.5 * variance, 1.5 * variance);
  const double both = std::max(variance, 1.1 * std::abs(drift));

  const double mean_stated = mean_stated_rate(bases);
  const double unstated = sum_of(bases) > 0 ? 0 : 1e-3;
  ErrorModel model = uniform_model(
      {std::min(0.15F, bounded_rate(std::max({both / length_nt, mean_stated, unstated}))),
       std::min(0.15F, bounded_rate((both + drift) / 2 / length_nt)),
       std::min(0.15F, bounded_rate((both - drift) / 2 / length_nt))});
  const double trust = 0.9 * std::min(1.0, mean_stated / model.rates[kSubstitution]);
  for (std::size_t level = 0; mean_stated > 0 && level < kQualityLevels; ++level) {
    model.quality[level][kSubstitution] =
        bounded_factor(trusted_factor(level, mean_stated, trust), model.rates[kSubstitution]);
  }
  return model;
}

Tallies sum_tallies(std::span<const Observation> observations) {
  Tallies sum;
  for (const Observation& observation : observations) sum.add(observation.tallies);
  return sum;
}

ErrorModel fit_search_model(std::span<const Observation> observations, const ErrorModel& guess) {
  static const std::vector<WindowChain> chains = {{{0, 0}, {1, 0}, {2, 0}, {3, 0}, {4, 0}, {5, 0}}};
  return fit_model(observations, guess, chains);
}

ErrorModel fit_detailed_model(std::span<const Observation> observations, const ErrorModel& guess) {
  static const std::vector<WindowChain> chains = {
      {{0, 0}, {1, 0}, {1, 1}, {2, 1}, {2, 2}},
      {{.by_zone = true}},
      {{3, 0}, {3, 1}, {4, 1}},
      {{0, 3}, {1, 3}, {1, 4}},
  };
  return fit_model(observations, guess, chains);
}

void split_classes(ErrorModel& model, const Tallies& tallies) {
  const double reads = sum_of(tallies.reads);
  if (model.classes > 1 || reads < 100) return;
  // Counts that vary by chance alone have a variance equal to their mean.
  const double chance = 4 * std::sqrt(2 / reads);
  const bool by_direction =
      tallies.tilt_of_read.variance(reads) > (1.15 + chance) * tallies.transitions / reads + 0.05;
  const bool by_rate = tallies.errors_of_read.variance(reads) >
                       (1.4 + chance) * tallies.errors_of_read.sum / reads + 0.05;
  if (!by_direction && !by_rate) return;

  model.classes = 2;
  model.second_class_share = 0.5;
  Factor& factor = model.factors.front();
  for (std::size_t key = 0; key < factor.table.size(); ++key) {
    const std::size_t base = centre_of(factor.window.context_of(key));
    Odds& odds = factor.table[key];
    for (std::size_t slot = 0; slot < kSlots; ++slot) {
      float tilt = 0.5F;
      if (by_direction) tilt = slot != (base ^ 2) ? 0.0F : base % 2 == 0 ? 0.6F : -0.6F;
      odds[kSlots + slot] = odds[slot] * (1 + tilt);
      odds[slot] *= 1 - tilt;
    }
  }
}

}  // namespace jdna::beam
