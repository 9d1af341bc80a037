#pragma once
#include "codec/helix/helix_options.hpp"
#include "codec/helix/pool/compliance.hpp"
#include "codec/helix/pool/word_layout.hpp"

namespace jdna::helix {

// The encoder's choices. None is part of the format: a decoder finds them in the strands.

/// What follows from the settings alone, so that a consensus can know it too.
struct Plan {
  CodeSpec code;
  double bits_per_nt = 0;  ///< `kMaxBitsPerNt` for no parity.
  /// The share of strands that even a small pool is to survive losing; 0 for no such promise.
  double guarded_loss = 0;
};

/// Throws ConfigError, naming the key, for what no file could be stored with.
[[nodiscard]] Plan make_plan(const HelixOptions& options, const Demands& demands);

struct FileToStore {
  std::size_t bytes = 0;
  int id = 0;
  double reject_chance = 0;
  std::size_t least_label_bits = 1;
};

/// The numbers of strands and the sizes of their fields. Throws DataError for too large a file.
[[nodiscard]] PoolShape shape_for(const Plan& plan, const StrandCode& code,
                                  const FileToStore& file);

}  // namespace jdna::helix
