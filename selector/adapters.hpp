#pragma once
#include <string_view>

#include "selector/fate.hpp"

namespace jdna::selector {

/// Whether a read is what two-colour Illumina chemistry gives for no signal: 98% G. The strands of
/// a flat picture can come close to that.
[[nodiscard]] bool is_poly_g(std::string_view bases);

/// For strands without primers: the Illumina read-through, poly-G tail or nanopore adapters around
/// one. A read of just the strand's length is never cut.
[[nodiscard]] Cut cut_adapters(std::string_view bases, int strand_nt);

}  // namespace jdna::selector
