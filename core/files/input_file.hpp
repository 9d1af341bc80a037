#pragma once
#include <string>

#include "core/bytes.hpp"

namespace jdna {

/// The largest file that is read whole.
inline constexpr std::size_t kMaxWholeFileBytes = std::size_t{2} << 30;

/// What messages call an input: its path, or "standard input" for "-".
[[nodiscard]] std::string input_name(const std::string& path);

/// A file's bytes as they are; "-" is standard input. Throws DataError, also past `max_bytes`.
[[nodiscard]] Bytes read_bytes(const std::string& path, std::size_t max_bytes = kMaxWholeFileBytes);

/// A text file as UTF-8 without a byte-order mark, from plain or gzip, UTF-8 or UTF-16.
/// Throws DataError, also as soon as the text passes `max_bytes`.
[[nodiscard]] std::string read_text(const std::string& path, std::size_t max_bytes);

}  // namespace jdna
