#include "channel/stages/pcr.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace jdna::channel {
namespace {

// An error of a later cycle reaches at most 3% of a molecule's reads, and is drawn for each read.
constexpr int kSharedCycles = 4;

struct PolymeraseFigures {
  std::string_view name;
  double substitutions_per_cycle = 0;
  std::vector<double> matrix;
};

// From DT4DDS 1.1.0, whose authors fitted Taq (doi:10.1038/s41467-023-41729-1) and credit the
// others to doi:10.1371/journal.pone.0169774.
const PolymeraseFigures& polymerase_figures(Polymerase polymerase) {
  constexpr double kTaq = 1.09e-4;
  // clang-format off
  static const std::array<PolymeraseFigures, 5> figures{{
      {"an ideal polymerase", 0, {}},
      {"Q5", kTaq / 280,
       {.012, .075, .016, .235, .0025, .160, .160, .0025, .235, .016, .075, .012}},
      {"a high-fidelity polymerase", kTaq / 40,
       {.0075, .105, .0135, .120, .0053, .245, .245, .0053, .120, .0135, .105, .0075}},
      {"Taq", kTaq,
       {.0147, .3028, .0630, .0150, .0071, .0975, .0975, .0071, .0150, .0630, .3028, .0147}},
      {"a polymerase without proofreading", kTaq / 0.3,
       {.0205, .085, .090, .080, .033, .190, .190, .033, .080, .090, .085, .0205}},
  }};
  // clang-format on
  return figures.at(static_cast<std::size_t>(polymerase));
}

ErrorOptions polymerase_errors(const PcrOptions& options) {
  const PolymeraseFigures& own = polymerase_figures(options.polymerase);
  const int cycles = options.cycles_before + options.cycles_after;
  return {.substitution = {.rate = cycles * own.substitutions_per_cycle, .bases = own.matrix}};
}

}  // namespace

PcrOptions Pcr::with_figures(PcrOptions options) {
  options.errors = overlaid(polymerase_errors(options), options.errors);
  return options;
}

Pcr::Pcr(const ChannelOptions& channel, std::span<const std::string> sample) {
  const PcrOptions& options = channel.pcr;
  const int cycles = options.cycles_before + options.cycles_after;
  polymerase_ = polymerase_figures(options.polymerase).name;
  figures_ = resolve_errors(polymerase_errors(options), options.errors, channel.noise_scale);
  errors_ = ErrorModel(figures_, sample);
  cycles_before_ = options.cycles_before;
  cycles_after_ = options.cycles_after;
  shared_cycles_ = channel.storage.copies ? std::min(kSharedCycles, cycles_after_) : 0;
  share_per_cycle_ = cycles > 0 ? 1.0 / cycles : 0;
  efficiency_ = options.efficiency;
  efficiency_sd_ = options.efficiency_sd;
  gc_bias_ = options.gc_bias;
  chimeras_ = std::min(1.0, options.chimeras * figures_.scale);
}

double Pcr::draw_log_growth(std::string_view strand, Random& random) const {
  if (cycles_before_ + cycles_after_ == 0) return 0;
  double growth = (1 + efficiency_) * (1 + efficiency_sd_ * draw_normal(random));
  if (gc_bias_ > 0 && !strand.empty()) {
    const auto strong = std::ranges::count(strand, 'G') + std::ranges::count(strand, 'C');
    const double gc = static_cast<double>(strong) / static_cast<double>(strand.size());
    growth -= gc_bias_ * 10 * std::abs(gc - 0.5);
  }
  return std::log(std::clamp(growth, 1.0, 2.0));
}

double Pcr::luck_variance() const {
  // Of a branching process that doubles with chance e in each of n cycles.
  return (1 - efficiency_) / (1 + efficiency_) * (1 - std::pow(1 + efficiency_, -cycles_after_));
}

void Pcr::copy_before(std::string& bases, Random& random, ErrorWork& work) const {
  if (cycles_before_ > 0) errors_.apply(bases, cycles_before_ * share_per_cycle_, random, work);
}

void Pcr::copy_after(std::string& bases, const Random& molecule, Random& read,
                     ErrorWork& work) const {
  if (!errors_.makes_errors()) return;
  std::uint64_t turns = read.next();
  std::uint64_t ancestor = 1;  // The copies of ancestor n are 2n and 2n + 1.
  for (int cycle = 0; cycle < shared_cycles_; ++cycle, turns >>= 1) {
    ancestor = 2 * ancestor + (turns & 1);
    Random shared = molecule.for_item(ancestor);
    errors_.apply(bases, share_per_cycle_, shared, work);
  }
  const double share_left = 1 - (cycles_before_ + shared_cycles_) * share_per_cycle_;
  if (share_left > 1e-9) errors_.apply(bases, share_left, read, work);
}

void Pcr::switch_template(std::string& bases, std::string_view other, Random& random) {
  const std::size_t shorter = std::min(bases.size(), other.size());
  if (shorter < 2) return;
  const std::size_t position = 1 + random.below(shorter - 1);
  bases.resize(position);
  bases.append(other.substr(position));
}

std::string Pcr::describe() const {
  std::string text =
      cycles_before_ + cycles_after_ == 0
          ? "no cycles"
          : fmt::format("{} + {} cycles of {}, efficiency {:.3g} (sd {:.3g})", cycles_before_,
                        cycles_after_, polymerase_, efficiency_, efficiency_sd_);
  text += "; " + describe_errors(figures_);
  if (gc_bias_ > 0) text += fmt::format("; GC bias {:.3g}", gc_bias_);
  if (chimeras_ > 0) text += fmt::format("; {:.3g}% chimeras", 100 * chimeras_);
  return text;
}

}  // namespace jdna::channel
