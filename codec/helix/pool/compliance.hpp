#pragma once
#include <string>

#include "codec/helix/strand/strand_code.hpp"
#include "core/constraints.hpp"
#include "core/strand_layout.hpp"

namespace jdna::helix {

// A code keeps the run limit by itself and can lean towards a GC content. Every other constraint,
// and the joins with the primers, are met by trying a row's labels in turn.

/// What a strand has to fit.
struct Demands {
  StrandLayout strand;
  Constraints constraints;

  /// The primers, with room between them.
  [[nodiscard]] std::string blank_strand() const;
};

/// Throws ConfigError, naming the key, for demands that no strand can meet or helix cannot.
void refuse_impossible(const Demands& demands);

/// Whether the GC content that is asked for is too far from a half to be met by chance.
[[nodiscard]] bool needs_lean(const Demands& demands);

/// The densest tree code up to `spec` that can lean as far as is needed. Throws ConfigError.
[[nodiscard]] CodeSpec leaning_code(CodeSpec spec, const Demands& demands);

/// The share of a code's words that give no complying strand, from a fixed sample. Throws
/// ConfigError, naming the constraint that most of them break, where hardly any comply.
[[nodiscard]] double reject_chance(const StrandCode& code, const Demands& demands);

}  // namespace jdna::helix
