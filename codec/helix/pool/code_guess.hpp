#pragma once
#include <set>
#include <span>
#include <string_view>
#include <vector>

#include "codec/helix/strand/code_spec.hpp"

namespace jdna::helix {

/// The codes, other than those `tried`, that some of these strands of one length may be in, the
/// likeliest first. A tree code shows even where no strand is whole.
[[nodiscard]] std::vector<CodeSpec> likely_codes(std::span<const std::string_view> strands,
                                                 const std::set<CodeSpec>& tried);

}  // namespace jdna::helix
