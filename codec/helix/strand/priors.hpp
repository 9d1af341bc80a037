#pragma once
#include <memory>

#include "codec/helix/strand/code_spec.hpp"
#include "core/strand_prior.hpp"

namespace jdna::helix {

/// What a consensus may assume of every strand of a code, whatever the file and its id.
[[nodiscard]] std::unique_ptr<StrandPrior> prior_of(const CodeSpec& spec);

}  // namespace jdna::helix
