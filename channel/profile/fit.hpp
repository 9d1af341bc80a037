#pragma once
#include "channel/channel_options.hpp"
#include "channel/profile/read_profile.hpp"
#include "core/sequence.hpp"

namespace jdna::channel {

/// A channel whose reads have the same profile as these, of which some must be placed. An alignment
/// explains a read with fewer edits than were made, so the counts cannot just be copied: it
/// simulates the pool, profiles those reads too, and corrects each setting, several times over.
[[nodiscard]] ChannelOptions fit_channel(const ReadProfile& real, const Pool& pool);

}  // namespace jdna::channel
