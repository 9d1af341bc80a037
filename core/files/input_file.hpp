#pragma once
#include <string>

#include "core/bytes.hpp"

namespace jdna {

/// A file's bytes as they are; "-" is standard input. Throws DataError.
[[nodiscard]] Bytes read_bytes(const std::string& path);

/// A text file as UTF-8 without a byte-order mark, from plain or gzip, UTF-8 or UTF-16.
/// Throws DataError, also as soon as the text passes `max_bytes`.
[[nodiscard]] std::string read_text(const std::string& path, std::size_t max_bytes);

}  // namespace jdna
