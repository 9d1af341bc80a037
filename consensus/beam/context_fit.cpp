#include "consensus/beam/context_fit.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>
#include <utility>

namespace jdna::beam {
namespace {

/// Spread below this many standard deviations above chance counts as none.
constexpr double kSignificance = 3;
/// A window is tried only with this many errors for each of its keys.
constexpr double kErrorsPerKey = 2.0;

constexpr Odds kUnitOdds = {1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1};

void add_to(Odds& sum, const Odds& more) {
  for (std::size_t slot = 0; slot < sum.size(); ++slot) sum[slot] += more[slot];
}

void multiply(Odds& product, const Odds& factor) {
  for (std::size_t slot = 0; slot < product.size(); ++slot) product[slot] *= factor[slot];
}

/// Errors seen, and expected by the factors so far, for each key of a window.
struct Cells {
  explicit Cells(Window of) : window(of), seen(of.size()), expected(of.size()) {}

  [[nodiscard]] std::size_t key_in(Window narrower, std::size_t key) const {
    return window.by_zone ? key : narrower.key(window.context_of(key), 0);
  }
  [[nodiscard]] std::size_t base_of(std::size_t key) const {
    return window.by_zone ? key % 4 : centre_of(window.context_of(key));
  }

  Window window;
  std::vector<Odds> seen;
  std::vector<Odds> expected;
};

/// Which entries of one key share a ratio.
struct Sharing {
  bool across_slots;
  bool across_classes;
};

/// The counts of the entries that share a ratio, kept under the first of them.
struct Pooled {
  Odds seen{};
  Odds expected{};
};

/// For each base in the centre, the first entry with which each entry shares its ratio.
using Leaders = std::array<std::array<std::size_t, Odds().size()>, 4>;

Leaders leaders_of(Sharing sharing) {
  Leaders leaders{};
  for (std::size_t base = 0; base < 4; ++base) {
    for (std::size_t entry = 0; entry < Odds().size(); ++entry) {
      std::size_t slot = entry % kSlots;
      if (sharing.across_slots && slot != base) slot = slot >= 4 ? 4 : base == 0 ? 1 : 0;
      leaders[base][entry] = slot + (sharing.across_classes ? 0 : entry / kSlots * kSlots);
    }
  }
  return leaders;
}

/// Multiplies `ratios` and the expected counts by the shrunken ratios of seen to expected. Returns
/// whether any kind of error had more spread than chance gives.
bool fit_ratios(Cells& cells, std::size_t classes, Sharing sharing, std::vector<Odds>& ratios) {
  const Leaders leaders = leaders_of(sharing);
  const std::size_t entries = classes * kSlots;
  std::vector<Pooled> pooled(ratios.size());
  ByKind<double> excess{};
  ByKind<double> squares{};
  for (std::size_t key = 0; key < ratios.size(); ++key) {
    const std::size_t base = cells.base_of(key);
    Pooled& pool = pooled[key];
    for (std::size_t entry = 0; entry < entries; ++entry) {
      pool.seen[leaders[base][entry]] += cells.seen[key][entry];
      pool.expected[leaders[base][entry]] += cells.expected[key][entry];
    }
    for (std::size_t entry = 0; entry < entries; ++entry) {
      const double seen = pool.seen[entry];
      const double expected = pool.expected[entry];
      const Kind kind = kind_of_slot(entry % kSlots, base);
      excess[kind] += (seen - expected) * (seen - expected) - seen;
      squares[kind] += expected * expected;
    }
  }
  // The ratios are taken to follow a gamma law of mean 1; `shape` is the inverse of its variance.
  ByKind<float> shape{};
  for (std::size_t kind = 0; kind < kKinds; ++kind) {
    if (excess[kind] > kSignificance * std::sqrt(2 * squares[kind]) + 4)
      shape[kind] = static_cast<float>(std::max(1.0, 1.0 * squares[kind] / excess[kind]));
  }
  if (shape == ByKind<float>{}) return false;
  for (std::size_t key = 0; key < ratios.size(); ++key) {
    const std::size_t base = cells.base_of(key);
    for (std::size_t entry = 0; entry < entries; ++entry) {
      const float prior = shape[kind_of_slot(entry % kSlots, base)];
      if (prior == 0) continue;
      const std::size_t leader = leaders[base][entry];
      const float ratio =
          (pooled[key].seen[leader] + prior) / (pooled[key].expected[leader] + prior);
      ratios[key][entry] *= ratio;
      cells.expected[key][entry] *= ratio;
    }
  }
  return true;
}

/// The factor of a chain, from the cells of its widest window.
std::optional<Factor> fit_chain(Cells& widest, std::span<const Window> chain, std::size_t classes) {
  std::optional<Factor> factor;
  for (const Window& window : chain) {
    Cells cells(window);
    for (std::size_t key = 0; key < widest.seen.size(); ++key) {
      add_to(cells.seen[widest.key_in(window, key)], widest.seen[key]);
      add_to(cells.expected[widest.key_in(window, key)], widest.expected[key]);
    }
    std::vector<Odds> ratios(window.size(), kUnitOdds);
    bool explains = false;
    for (const bool across_classes : {true, false}) {
      for (const bool across_slots : {true, false}) {
        if (across_classes || classes > 1)
          explains |= fit_ratios(cells, classes, {across_slots, across_classes}, ratios);
      }
    }
    if (!explains) continue;
    for (std::size_t key = 0; key < widest.seen.size(); ++key)
      multiply(widest.expected[key], ratios[widest.key_in(window, key)]);
    for (std::size_t key = 0; factor && key < ratios.size(); ++key)
      multiply(ratios[key], factor->table[cells.key_in(factor->window, key)]);
    factor = Factor{window, std::move(ratios)};
  }
  return factor;
}

/// Every strand position of the observations, with the errors that the factors so far expect there.
class Sites {
 public:
  Sites(std::span<const Observation> observations, std::size_t classes,
        const std::vector<Odds>& plain, const Bursts& bursts) {
    const std::size_t length_nt = observations.front().contexts.size();
    sites_.reserve(observations.size() * length_nt);
    for (std::size_t position = 0; position < length_nt; ++position)
      zones_.push_back(zone_of(static_cast<int>(position), static_cast<int>(length_nt)));
    for (const Observation& observation : observations) {
      for (std::size_t position = 0; position < length_nt; ++position) {
        Site& site = sites_.emplace_back(Site{.context = observation.contexts[position]});
        for (std::size_t read_class = 0; read_class < classes; ++read_class)
          add(site, observation.sites[position * classes + read_class], read_class, bursts);
        multiply(site.expected, plain[centre_of(site.context)]);
      }
    }
  }

  [[nodiscard]] double errors() const { return static_cast<double>(errors_.size()); }

  /// Applies the factor found last, if any, and sums by the keys of the next window.
  Cells gather(const Factor* last, Window window) {
    Cells cells(window);
    for (std::size_t first = 0; first < sites_.size(); first += zones_.size()) {
      for (std::size_t position = 0; position < zones_.size(); ++position) {
        Site& site = sites_[first + position];
        const std::size_t zone = zones_[position];
        if (last != nullptr)
          multiply(site.expected, last->table[last->window.key(site.context, zone)]);
        add_to(cells.expected[window.key(site.context, zone)], site.expected);
      }
    }
    for (const SeenError& error : errors_)
      cells.seen[window.key(error.context, error.zone)][error.entry] += 1;
    return cells;
  }

 private:
  struct Site {
    Odds expected{};
    Context context;
  };
  struct SeenError {
    Context context;
    std::uint8_t zone;
    std::uint8_t entry;
  };

  void add(Site& site, const SiteCounts& counts, std::size_t read_class, const Bursts& bursts) {
    // An error is expected as often as its odds times the number of times that none happened.
    ByKind<float> chances{};
    for (std::size_t state = 0; state < kStates; ++state) {
      const auto copied = static_cast<float>(counts.copied[state]);
      chances[kSubstitution] += copied * bursts[kSubstitution][state];
      chances[kDeletion] += copied * bursts[kDeletion][state];
      chances[kInsertion] += static_cast<float>(counts.stopped[state]) * bursts[kInsertion][state];
    }
    float* expected = &site.expected[read_class * kSlots];
    std::fill_n(expected, 4, chances[kSubstitution]);
    std::fill_n(expected + 4, 4, chances[kInsertion]);
    expected[centre_of(site.context)] = chances[kDeletion];
    if (counts.errors == decltype(counts.errors){}) return;
    const auto zone = static_cast<std::uint8_t>(zones_[(sites_.size() - 1) % zones_.size()]);
    for (std::size_t slot = 0; slot < kSlots; ++slot) {
      errors_.insert(errors_.end(), counts.errors[slot],
                     {site.context, zone, static_cast<std::uint8_t>(read_class * kSlots + slot)});
    }
  }

  std::vector<Site> sites_;
  std::vector<SeenError> errors_;
  std::vector<std::size_t> zones_;
};

}  // namespace

std::vector<Factor> fit_factors(std::span<const Observation> observations, std::size_t classes,
                                const ByKind<float>& odds, const Bursts& bursts,
                                std::span<const WindowChain> chains) {
  const std::vector<Odds> plain = plain_table(odds);
  Sites sites(observations, classes, plain, bursts);
  std::vector<Factor> factors;
  bool last_is_new = false;
  for (std::span<const Window> chain : chains) {
    while (!chain.empty() &&
           static_cast<double>(chain.back().size()) * kErrorsPerKey > sites.errors())
      chain = chain.first(chain.size() - 1);
    std::optional<Factor> factor;
    if (!chain.empty()) {
      Cells cells = sites.gather(last_is_new ? &factors.back() : nullptr, chain.back());
      factor = fit_chain(cells, chain, classes);
      last_is_new = factor.has_value();
    }
    if (!factor && factors.empty()) factor = Factor{.table = std::vector<Odds>(4, kUnitOdds)};
    if (factor) factors.push_back(std::move(*factor));
  }
  Factor& first = factors.front();
  for (std::size_t key = 0; key < first.table.size(); ++key)
    multiply(first.table[key], plain[centre_of(first.window.context_of(key))]);
  return factors;
}

}  // namespace jdna::beam
