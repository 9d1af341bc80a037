#pragma once
#include <optional>
#include <string_view>

#include "core/strand_prior.hpp"

namespace jdna::beam {

/// How a strand obeys a prior.
struct Obedience {
  double log_prior = 0;
  bool reversed = false;  ///< It is the strand's reverse complement that does.
};

/// A codec's prior, with what is known of the clusters' orientation.
struct PriorUse {
  const StrandPrior* prior = nullptr;
  double reversed_share = 0;  ///< Of the clusters; 0 where all reads are known to be forward.

  [[nodiscard]] bool is_tree_code() const { return prior != nullptr && prior->is_tree_code(); }
  /// Nothing where the strand breaks the prior in every orientation that it may have.
  [[nodiscard]] std::optional<Obedience> check(std::string_view strand) const;
};

}  // namespace jdna::beam
