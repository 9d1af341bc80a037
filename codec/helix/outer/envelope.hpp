#pragma once
#include <optional>

#include "codec/helix/outer/outer_code.hpp"
#include "core/bytes.hpp"

namespace jdna::helix {

// The data rows hold one envelope: the format's version, a checksum, the file's size, the file.

inline constexpr int kFormatVersion = 1;

[[nodiscard]] std::size_t envelope_bytes(std::size_t file_bytes);

/// Fills the first rows, of which there must be enough.
void put_envelope(ByteView file, Rows& rows);

struct OpenedEnvelope {
  int version = 0;
  Bytes file;  ///< Of another version, whatever follows the size.
};

/// Nullopt unless the checksum holds.
[[nodiscard]] std::optional<OpenedEnvelope> open_envelope(const Rows& rows, std::size_t data_rows);

}  // namespace jdna::helix
