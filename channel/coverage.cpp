#include "channel/coverage.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

#include "core/error.hpp"
#include "core/parallel.hpp"

namespace jdna::channel {
namespace {

constexpr double kMostReads = 1e11;
constexpr std::size_t kStrandsPerPiece = 2048;
constexpr double kLogOfNone = -std::numeric_limits<double>::infinity();
// The luck of more molecules than this adds up to a normal law.
constexpr std::uint64_t kMostSummedMolecules = 16;

// Turns logarithms into numbers, of which the largest is 1.
void leave_logarithms(std::vector<double>& values) {
  const double largest = values.empty() ? kLogOfNone : *std::ranges::max_element(values);
  for (double& value : values) value = value == kLogOfNone ? 0 : std::exp(value - largest);
}

std::size_t count_positive(const std::vector<double>& values) {
  return values.size() - static_cast<std::size_t>(std::ranges::count(values, 0.0));
}

}  // namespace

Coverage::Coverage(const Pool& pool, const Synthesis& synthesis, const Storage& storage,
                   const Pcr& pcr, const SequencingOptions& sequencing, Seed seed)
    : luck_key_(Random(seed, "pcr luck").next()),
      luck_reach_(std::min(1.0, std::sqrt(3 * pcr.luck_variance()))) {
  cumulative_ = draw_weights(pool, synthesis, storage, pcr, seed);
  survivors_ = count_positive(cumulative_);
  if (survivors_ == 0) return;
  std::partial_sum(cumulative_.begin(), cumulative_.end(), cumulative_.begin());
  const double total = cumulative_.back();
  for (double& sum : cumulative_) sum /= total;
  guide_.resize(pool.size());
  for (std::size_t step = 0, strand = 0; step < guide_.size(); ++step) {
    while (cumulative_[strand] * static_cast<double>(guide_.size()) < static_cast<double>(step))
      ++strand;
    guide_[step] = static_cast<std::uint32_t>(strand);
  }

  // A sequencer gives as many reads whatever was lost; an even share is that of each strand left.
  const bool even = sequencing.sampling == Sampling::kEven;
  const double reads = sequencing.reads ? static_cast<double>(*sequencing.reads)
                                        : sequencing.depth.value_or(0) *
                                              static_cast<double>(even ? survivors_ : pool.size());
  if (reads > kMostReads)
    throw ConfigError(
        fmt::format("the channel would make {:.3g} reads, more than its limit of {:.3g}; lower "
                    "channel.sequencing.depth",
                    reads, kMostReads));
  reads_ = static_cast<std::uint64_t>(std::llround(reads));
  if (even) {
    Random random(seed, "read order");
    // Well inside a step, so that rounding never moves a read to the next strand.
    even_offset_ = 0.01 + 0.98 * random.uniform();
    even_order_.emplace(reads_, random);
  }
}

std::vector<double> Coverage::draw_weights(const Pool& pool, const Synthesis& synthesis,
                                           const Storage& storage, const Pcr& pcr, Seed seed) {
  const Random made(seed, "synthesis");
  const Random amplified(seed, "pcr");
  const Random stored(seed, "storage");
  std::vector<double> weights(pool.size());
  std::vector<double> log_growths(pool.size());
  parallel_ranges(pool.size(), kStrandsPerPiece, [&](std::size_t begin, std::size_t end) {
    for (std::size_t strand = begin; strand < end; ++strand) {
      Random random = amplified.for_item(strand);
      log_growths[strand] = pcr.draw_log_growth(pool[strand], random);
      random = made.for_item(strand);
      weights[strand] =
          synthesis.draw_log_abundance(random) + pcr.cycles_before() * log_growths[strand];
    }
  });
  never_made_ = static_cast<std::size_t>(std::ranges::count(weights, kLogOfNone));
  leave_logarithms(weights);

  const std::optional<double> copies = storage.surviving_copies();
  const double total = std::accumulate(weights.begin(), weights.end(), 0.0);
  const double copies_per_weight =
      copies && total > 0 ? *copies * static_cast<double>(pool.size() - never_made_) / total : 0;
  if (copies) molecules_.resize(pool.size());
  parallel_ranges(pool.size(), kStrandsPerPiece, [&](std::size_t begin, std::size_t end) {
    for (std::size_t strand = begin; strand < end; ++strand) {
      if (copies) {
        Random random = stored.for_item(strand);
        molecules_[strand] = draw_poisson(random, copies_per_weight * weights[strand]);
        weights[strand] = total_luck(strand, random);
      }
      weights[strand] = std::log(weights[strand]) + pcr.cycles_after() * log_growths[strand];
    }
  });
  leave_logarithms(weights);
  return weights;
}

// Uniform about 1 with the variance that PCR gives: being bounded, it can be drawn by rejection.
double Coverage::luck(std::size_t strand, std::uint64_t molecule) const {
  const std::uint64_t bits = mix64(mix64(luck_key_ + strand) + molecule);
  return 1 + luck_reach_ * ((static_cast<double>(bits >> 12) + 0.5) * 0x1p-51 - 1);
}

double Coverage::total_luck(std::size_t strand, Random& random) const {
  const std::uint64_t molecules = molecules_[strand];
  if (molecules > kMostSummedMolecules) {
    const auto count = static_cast<double>(molecules);
    return std::max(1.0, count + luck_reach_ * std::sqrt(count / 3) * draw_normal(random));
  }
  double total = 0;
  for (std::uint64_t molecule = 0; molecule < molecules; ++molecule)
    total += luck(strand, molecule);
  return total;
}

std::size_t Coverage::strand_at(double share) const {
  const auto step = static_cast<std::size_t>(share * static_cast<double>(guide_.size()));
  std::size_t strand = guide_[std::min(step, guide_.size() - 1)];
  while (cumulative_[strand] <= share) ++strand;
  return strand;
}

std::uint64_t Coverage::draw_molecule(std::size_t strand, Random& random) const {
  if (molecules_.empty()) return random.next();
  while (true) {
    const std::uint64_t molecule = random.below(molecules_[strand]);
    if (random.uniform() * (1 + luck_reach_) < luck(strand, molecule)) return molecule;
  }
}

Origin Coverage::draw_origin(Random& random) const {
  const std::size_t strand = strand_at(random.uniform());
  return {strand, draw_molecule(strand, random)};
}

Origin Coverage::origin_of_read(std::uint64_t read, Random& random) const {
  if (!even_order_) return draw_origin(random);
  const double place = static_cast<double>((*even_order_)(read)) + even_offset_;
  const std::size_t strand = strand_at(place / static_cast<double>(reads_));
  return {strand, draw_molecule(strand, random)};
}

Tally Coverage::lost_strands(std::size_t strands_read) const {
  return {{"synthesis", never_made_},
          {"storage", cumulative_.size() - never_made_ - survivors_},
          {"sequencing", survivors_ - strands_read}};
}

}  // namespace jdna::channel
