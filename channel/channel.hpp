#pragma once
#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <vector>

#include "channel/channel_options.hpp"
#include "core/random.hpp"
#include "core/sequence.hpp"
#include "core/strand_layout.hpp"
#include "core/tally.hpp"

namespace jdna {

/// Receives the reads batch by batch, in their final order, and may move from them.
/// `mates` is empty, or holds the second read of each pair. A read is named like
/// "r17 strand=oligo_000012 orientation=+"; junk has "strand=none", a chimera adds "chimera=NAME".
using ReadSink = std::function<void(std::vector<Read>& reads, std::vector<Read>& mates)>;

struct ChannelReport {
  std::uint64_t reads = 0;  ///< A pair counts once.
  Tally lost_strands;       ///< Strands without a read, by where they were lost.
  /// The bases `substituted`, `inserted` and `deleted` on the way to the reads, by all stages.
  Tally errors;
};

/// Throws ConfigError for options that contradict each other.
void check_channel_options(const ChannelOptions& options);

/// The model that the options resolve to, in a few lines for the log.
[[nodiscard]] std::string describe_channel(const ChannelOptions& options);

/// The options with what their method, polymerase and platform give filled in. They make the same
/// reads, but no longer follow a change of those keys, of the cycles or of the half-lives. What
/// depends on the strands' length, or differs between the reads of a pair, stays unset.
[[nodiscard]] ChannelOptions with_figures(ChannelOptions options);

[[nodiscard]] bool gives_pairs(const ChannelOptions& options);

/// Synthesises, stores, amplifies and sequences the pool, whose strands include `primers`.
/// Reads call the strands by `names`, or without them by `strand_name`. Memory follows the pool,
/// and time the reads.
ChannelReport simulate_channel(const Pool& pool, const Primers& primers,
                               const ChannelOptions& options, Seed seed, const ReadSink& sink,
                               std::span<const std::string> names = {});

}  // namespace jdna
