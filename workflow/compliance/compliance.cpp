#include "workflow/compliance/compliance.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <utility>

#include "core/error.hpp"
#include "core/parallel.hpp"

namespace jdna {
namespace {

double offence_size(const ViolationKind& kind, const StrandFindings& strand,
                    const Constraints& limits) {
  if (kind.broken == &Violations::length) {
    return std::max(limits.min_length_nt - strand.length_nt,
                    strand.length_nt - limits.max_length_nt);
  }
  if (kind.broken == &Violations::gc)
    return std::max(limits.gc_min - strand.gc, strand.gc - limits.gc_max);
  if (kind.broken == &Violations::run) return strand.run.copies;
  if (kind.broken == &Violations::repeat) return strand.repeat.copies;
  return strand.hairpin.stem_nt;
}

}  // namespace

void refuse_crossed_limits(const Constraints& constraints) {
  if (constraints.min_length_nt > constraints.max_length_nt) {
    throw ConfigError(
        fmt::format("constraints.min_length_nt is {}, above constraints.max_length_nt of {}; "
                    "change one of the two",
                    constraints.min_length_nt, constraints.max_length_nt));
  }
  if (constraints.gc_min > constraints.gc_max) {
    throw ConfigError(fmt::format(
        "constraints.gc_min is {}, above constraints.gc_max of {}; change one of the two",
        constraints.gc_min, constraints.gc_max));
  }
}

std::vector<StrandFindings> examine_strands(const Pool& pool, const Constraints& constraints) {
  std::vector<StrandFindings> findings(pool.size());
  parallel_ranges(pool.size(), 256, [&](std::size_t begin, std::size_t end) {
    for (std::size_t index = begin; index < end; ++index) {
      const std::string& strand = pool[index];
      findings[index] = {.length_nt = static_cast<int>(strand.size()),
                         .gc = gc_fraction(strand),
                         .run = longest_run(strand),
                         .repeat = most_repeated_pattern(strand),
                         .hairpin = longest_hairpin(strand),
                         .violations = violations_of(strand, constraints)};
    }
  });
  return findings;
}

std::span<const ViolationKind> violation_kinds() {
  static constexpr std::array<ViolationKind, 5> kKinds = {{{"length", &Violations::length},
                                                           {"run", &Violations::run},
                                                           {"gc", &Violations::gc},
                                                           {"repeat", &Violations::repeat},
                                                           {"hairpin", &Violations::hairpin}}};
  return kKinds;
}

Offence describe_offence(const ViolationKind& kind, const Pool& pool,
                         std::span<const StrandFindings> findings, std::size_t strand) {
  const StrandFindings& found = findings[strand];
  Offence offence{.kind = kind.name, .strand = strand};
  if (kind.broken == &Violations::length) {
    offence.finding = fmt::format("{} nt long", found.length_nt);
  } else if (kind.broken == &Violations::gc) {
    offence.finding = fmt::format("{:.4g}% GC", 100 * found.gc);
  } else if (kind.broken == &Violations::hairpin) {
    const auto stem_nt = static_cast<std::size_t>(found.hairpin.stem_nt);
    offence.position = found.hairpin.start + 1;
    offence.finding = fmt::format("stem of {} nt, paired with {} to {}", stem_nt,
                                  found.hairpin.end - stem_nt + 1, found.hairpin.end);
  } else {
    const Repeat& repeat = kind.broken == &Violations::run ? found.run : found.repeat;
    offence.position = repeat.start + 1;
    offence.finding = fmt::format(
        "{} {} times", pool[strand].substr(repeat.start, repeat.pattern_nt), repeat.copies);
  }
  return offence;
}

std::vector<Offence> worst_offences(const Pool& pool, std::span<const StrandFindings> findings,
                                    const Constraints& constraints, std::size_t count) {
  std::vector<Offence> offences;
  for (const ViolationKind& kind : violation_kinds()) {
    std::vector<std::pair<double, std::size_t>> ranked;
    for (std::size_t strand = 0; strand < findings.size(); ++strand) {
      if (findings[strand].violations.*kind.broken)
        ranked.emplace_back(-offence_size(kind, findings[strand], constraints), strand);
    }
    std::ranges::sort(ranked);
    ranked.resize(std::min(ranked.size(), count));
    for (const auto& [size, strand] : ranked)
      offences.push_back(describe_offence(kind, pool, findings, strand));
  }
  return offences;
}

}  // namespace jdna
