#pragma once
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/constraints.hpp"
#include "core/strand_features.hpp"

namespace jdna {

/// Throws ConfigError where a lower limit is above its upper one.
void refuse_crossed_limits(const Constraints& constraints);

/// Everything that `workflow check` knows about a strand.
struct StrandFindings {
  int length_nt = 0;
  double gc = 0;
  Repeat run;
  Repeat repeat;
  Hairpin hairpin;
  Violations violations;
};

/// One for each strand, in order.
[[nodiscard]] std::vector<StrandFindings> examine_strands(const Pool& pool,
                                                          const Constraints& constraints);

/// One kind of violation, as reports name it.
struct ViolationKind {
  std::string_view name;
  bool Violations::*broken;
};

[[nodiscard]] std::span<const ViolationKind> violation_kinds();

/// A strand that stands out, and how.
struct Offence {
  std::string_view kind;
  std::size_t strand = 0;    ///< Its index in the pool.
  std::size_t position = 0;  ///< From 1; 0 where the whole strand is meant.
  std::string finding;       ///< "ACG 5 times"
};

/// What is to say about one strand under one kind, whether or not it breaks that limit.
[[nodiscard]] Offence describe_offence(const ViolationKind& kind, const Pool& pool,
                                       std::span<const StrandFindings> findings,
                                       std::size_t strand);

/// For each kind in turn, the `count` strands that break its limit by most, the worst first.
[[nodiscard]] std::vector<Offence> worst_offences(const Pool& pool,
                                                  std::span<const StrandFindings> findings,
                                                  const Constraints& constraints,
                                                  std::size_t count);

}  // namespace jdna
