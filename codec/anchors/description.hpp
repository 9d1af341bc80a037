#pragma once
#include <cstdint>
#include <optional>

#include "codec/anchors/byte_code.hpp"

namespace jdna::anchors {

inline constexpr std::uint8_t kAnchorFormatVersion = 1;

/// Above what the worst table of word lengths takes.
inline constexpr std::size_t kMaxDescriptionBytes = 2048;

/// What a decoder must know about the stored file. It travels in strands of its own.
struct Description {
  std::uint32_t file_bytes = 0;
  std::uint32_t file_crc = 0;
  WordLengths lengths{};  ///< Sent by goldman alone.

  bool operator==(const Description&) const = default;
};

/// The CRC-32 of gzip and PNG.
[[nodiscard]] std::uint32_t crc_of(ByteView bytes);

/// The version comes first, in this and every later one.
[[nodiscard]] Bytes pack_description(const Description& description, Anchor anchor);

/// Nullopt for another version, and for damage. Bytes after its end are ignored.
[[nodiscard]] std::optional<Description> unpack_description(ByteView bytes, Anchor anchor);

}  // namespace jdna::anchors
