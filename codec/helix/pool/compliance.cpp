#include "codec/helix/pool/compliance.hpp"

#include <fmt/core.h>

#include <cmath>
#include <utility>
#include <vector>

#include "codec/helix/strand/bits.hpp"
#include "core/error.hpp"
#include "core/random.hpp"

namespace jdna::helix {
namespace {

/// The G and C that may lie between the primers.
struct GcWindow {
  int least = 0;
  int most = 0;
};

int gc_in(std::string_view bases) {
  return static_cast<int>(std::ranges::count(bases, 'G') + std::ranges::count(bases, 'C'));
}

GcWindow gc_window(const Demands& demands) {
  constexpr double kRounding = 1e-9;
  const StrandLayout& strand = demands.strand;
  const int fixed = gc_in(strand.primers.forward) + gc_in(strand.primers.reverse);
  const double least = std::ceil(demands.constraints.gc_min * strand.length_nt - kRounding);
  const double most = std::floor(demands.constraints.gc_max * strand.length_nt + kRounding);
  return {std::max(0, static_cast<int>(least) - fixed),
          std::min(strand.insert_nt(), static_cast<int>(most) - fixed)};
}

std::string gc_keys(const Constraints& constraints) {
  return fmt::format("constraints.gc_min {} and constraints.gc_max {}", constraints.gc_min,
                     constraints.gc_max);
}

/// Each of the constraints on a strand's bases alone, under its name. GC content comes last.
std::vector<std::pair<std::string, Constraints>> one_by_one(const Constraints& all) {
  constexpr int kAny = 1'000'000;
  const Constraints none{0, kAny, kAny, 0, 1, kAny, std::nullopt};
  std::vector<std::pair<std::string, Constraints>> parts;
  const auto add = [&](std::string name) -> Constraints& {
    return parts.emplace_back(std::move(name), none).second;
  };
  add(fmt::format("constraints.max_run {}", all.max_run)).max_run = all.max_run;
  add(fmt::format("constraints.max_repeats {}", all.max_repeats)).max_repeats = all.max_repeats;
  if (const auto stem_nt = all.max_hairpin_stem_nt)
    add(fmt::format("constraints.max_hairpin_stem_nt {}", *stem_nt)).max_hairpin_stem_nt = stem_nt;
  Constraints& gc = add(gc_keys(all));
  gc.gc_min = all.gc_min;
  gc.gc_max = all.gc_max;
  return parts;
}

/// The strands of random words, the same in every run.
class SampleStrands {
 public:
  SampleStrands(const StrandCode& code, const Demands& demands)
      : code_(code), strand_(demands.blank_strand()), at_(demands.strand.primers.forward.size()) {}

  /// False where the word had no strand.
  bool draw() {
    Word word{};
    for (std::size_t limb = 0; limb < limbs_for(code_.word_bits()); ++limb)
      word[limb] = random_.next() & low_ones(code_.word_bits() - 64 * limb);
    return code_.write(word, &strand_[at_]);
  }

  [[nodiscard]] std::string_view whole() const { return strand_; }
  [[nodiscard]] std::string_view insert() const {
    return whole().substr(at_, static_cast<std::size_t>(code_.spec().length_nt));
  }

 private:
  const StrandCode& code_;
  std::string strand_;
  std::size_t at_;
  Random random_{Seed{}, "helix"};
};

/// By how many bases a code's mean GC count lies above the window; below it, negative.
double gc_excess(const CodeSpec& spec, const Demands& demands, GcWindow window) {
  constexpr int kDraws = 32;
  const StrandCode code(spec);
  SampleStrands sample(code, demands);
  double mean = 0;
  for (int draw = 0; draw < kDraws; ++draw) {
    sample.draw();
    mean += gc_in(sample.insert()) / double{kDraws};
  }
  return mean - std::clamp<double>(mean, window.least, window.most);
}

std::string most_broken_constraint(const StrandCode& code, const Demands& demands) {
  std::pair<int, std::string> worst;
  for (const auto& [name, constraint] : one_by_one(demands.constraints)) {
    SampleStrands sample(code, demands);
    int broken = 0;
    for (int draw = 0; draw < 200; ++draw)
      broken += sample.draw() && !complies(sample.whole(), constraint);
    worst = std::max(worst, {broken, name});
  }
  return worst.second;
}

}  // namespace

std::string Demands::blank_strand() const {
  return strand.primers.forward + std::string(static_cast<std::size_t>(strand.insert_nt()), 'N') +
         strand.primers.reverse;
}

void refuse_impossible(const Demands& demands) {
  const auto& [strand, constraints] = demands;
  if (strand.length_nt < constraints.min_length_nt ||
      strand.length_nt > constraints.max_length_nt) {
    throw ConfigError(fmt::format(
        "strand.length_nt is {}, outside constraints.min_length_nt {} and "
        "constraints.max_length_nt {}, which helix keeps; change the length or the limit",
        strand.length_nt, constraints.min_length_nt, constraints.max_length_nt));
  }
  if (strand.insert_nt() < kMinInsertNt || strand.insert_nt() > kMaxInsertNt) {
    throw ConfigError(
        fmt::format("strand.length_nt {} leaves {} nt between the primers; helix needs {} to {}",
                    strand.length_nt, strand.insert_nt(), kMinInsertNt, kMaxInsertNt));
  }
  if (constraints.max_run < 1) throw ConfigError("constraints.max_run is below 1; raise it");
  auto parts = one_by_one(constraints);
  parts.pop_back();
  for (const auto& [name, constraint] : parts) {
    for (const std::string& primer : {strand.primers.forward, strand.primers.reverse}) {
      if (primer.empty() || complies(primer, constraint)) continue;
      throw ConfigError(fmt::format(
          "the primer {} itself breaks {}; loosen that or choose other primers", primer, name));
    }
  }
  if (const GcWindow window = gc_window(demands); window.least > window.most) {
    throw ConfigError(
        fmt::format("no strand of {} nt{} lies within {}; widen them", strand.length_nt,
                    strand.primers.empty() ? "" : " with these primers", gc_keys(constraints)));
  }
}

bool needs_lean(const Demands& demands) {
  // The variance of the GC count, a nucleotide, is 1/4 for free bases and less under a run limit.
  constexpr std::array<double, kLongestRun> kGcVariance = {0.125, 0.2, 0.23};
  constexpr double kDeviationsInReach = 2.1;
  const GcWindow window = gc_window(demands);
  const int length_nt = demands.strand.insert_nt();
  const auto run = static_cast<std::size_t>(std::min(demands.constraints.max_run, kLongestRun));
  return std::max(window.least - length_nt / 2.0, length_nt / 2.0 - window.most) >
         kDeviationsInReach * std::sqrt(kGcVariance[run - 1] * length_nt);
}

CodeSpec leaning_code(CodeSpec spec, const Demands& demands) {
  const GcWindow window = gc_window(demands);
  const int side = 2 * window.least > spec.length_nt ? 1 : -1;
  for (; spec.tree_bits >= kMinWordBits; spec.tree_bits -= spec.length_nt / 32) {
    spec.lean = side * kFullLean;
    if (side * gc_excess(spec, demands, window) < -1) continue;
    std::pair<double, int> best = {spec.length_nt, 0};
    for (int eighths = 1; eighths <= kFullLean; ++eighths) {
      spec.lean = side * eighths;
      best = std::min(best, {std::abs(gc_excess(spec, demands, window)), eighths});
    }
    spec.lean = side * best.second;
    return spec;
  }
  throw ConfigError(
      fmt::format("helix cannot keep {} with constraints.max_run {}; move them "
                  "towards 0.5",
                  gc_keys(demands.constraints), demands.constraints.max_run));
}

double reject_chance(const StrandCode& code, const Demands& demands) {
  constexpr int kUsualDraws = 2000;
  constexpr int kMostDraws = 16'000;
  constexpr int kEnough = 32;
  constexpr int kFewestPasses = 8;
  SampleStrands sample(code, demands);
  int passes = 0;
  int rejects = 0;
  while (passes < kEnough ? passes + rejects < kMostDraws
                          : rejects < kEnough && passes + rejects < kUsualDraws)
    ++(sample.draw() && complies(sample.whole(), demands.constraints) ? passes : rejects);
  if (passes < kFewestPasses) {
    throw ConfigError(fmt::format(
        "fewer than 1 strand of {} nt in {} meets {}, too few for helix to find them; loosen that",
        demands.strand.length_nt, kMostDraws / kFewestPasses,
        most_broken_constraint(code, demands)));
  }
  return (rejects + 1.0) / (passes + rejects + 1.0);
}

}  // namespace jdna::helix
