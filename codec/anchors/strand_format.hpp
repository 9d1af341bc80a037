#pragma once
#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "codec/anchors/byte_code.hpp"

// A strand of the byte anchors, between any primers. All but the payload and the two ends are
// ternary numbers in the Goldman rotation:
//
//   A | anchor (1) | width (1) | label (5) | offset (10, 13 or 19) | payload | check (6) | C or G
//
// The opposite strand starts with G or C, which tells the orientation.

namespace jdna::anchors {

inline constexpr int kMaxAnchorId = 99;
inline constexpr std::size_t kAnchorPosition = 1;
inline constexpr std::size_t kWidthPosition = 2;
inline constexpr std::size_t kTrailerNt = 7;
inline constexpr std::array<std::size_t, 3> kOffsetTrits = {10, 13, 19};
inline constexpr std::array<std::size_t, 3> kMaxStreamBytes = {59'049, 1'594'323, 1'162'261'467};

struct Header {
  Anchor anchor = Anchor::kGoldman;
  std::size_t width = 0;  ///< An index in `kOffsetTrits`.
  int id = 0;
  bool is_description = false;  ///< Of the file's description, and not of the file.
  std::size_t offset = 0;       ///< Of the strand's first byte.
};

[[nodiscard]] constexpr std::size_t header_nt(std::size_t width) { return 8 + kOffsetTrits[width]; }

[[nodiscard]] constexpr char last_base_after(char previous) { return previous == 'C' ? 'G' : 'C'; }

/// The start of a strand, to which the payload is appended.
[[nodiscard]] std::string begin_strand(const Header& header);

/// Appends the check and the last nucleotide.
void end_strand(std::string& strand);

/// The header of a forward strand; nullopt where it has none, or no room for a payload.
[[nodiscard]] std::optional<Header> read_header(std::string_view strand);

/// Whether a forward strand is one that `end_strand` can have made. Any one substitution is seen.
[[nodiscard]] bool is_intact(std::string_view strand, Anchor anchor);

}  // namespace jdna::anchors
