#pragma once
#include <limits>
#include <optional>

namespace jdna {

/// What the redundancy is spent on: lost strands, both, or errors inside strands.
enum class Protection { kDropout, kBalanced, kErrors };

/// As `HelixOptions::bits_per_nt`: all that the strands can hold, with no redundancy.
inline constexpr double kMaxBitsPerNt = std::numeric_limits<double>::infinity();

struct HelixOptions {
  /// The file's bits over the pool's nucleotides without primers. Unset: a safe rate.
  std::optional<double> bits_per_nt;
  Protection protection = Protection::kBalanced;
  /// The bits a nucleotide that a strand holds, index and parity included. Overrides `protection`.
  std::optional<double> inner_rate;
};

}  // namespace jdna
