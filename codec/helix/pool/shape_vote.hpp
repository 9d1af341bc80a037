#pragma once
#include <optional>
#include <span>

#include "codec/helix/pool/word_layout.hpp"

namespace jdna::helix {

struct VotedShape {
  /// Unless `is_whole`, `strands` is 0 and `data_strands` is a lower bound.
  PoolShape shape;
  bool is_whole = false;
};

/// The shape that the notes of different words with one id agree on, or nullopt where they agree
/// no more than chance would make them. Up to about a third may be junk.
[[nodiscard]] std::optional<VotedShape> vote_on_shape(const StrandCode& code, int id,
                                                      std::span<const Head> heads);

}  // namespace jdna::helix
