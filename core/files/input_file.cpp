#include "core/files/input_file.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/error.hpp"
#include "core/files/byte_source.hpp"

namespace jdna {
namespace {

[[noreturn]] void throw_too_large(const std::string& path, std::size_t max_bytes) {
  constexpr std::size_t kMebibyte = 1 << 20;
  const std::string limit = max_bytes % kMebibyte == 0
                                ? fmt::format("{} MiB", max_bytes / kMebibyte)
                                : fmt::format("{} bytes", max_bytes);
  throw DataError(fmt::format("{}: larger than the limit of {}; is it the right file?",
                              input_name(path), limit));
}

template <class Container>
Container read_to_end(ByteSource& source, std::size_t expected_bytes, std::size_t max_bytes,
                      const std::string& path) {
  constexpr std::size_t kSmallestStepBytes = 1 << 14;
  Container content;
  std::size_t filled = 0;
  // Asking for one byte more than expected shows the end without growing the container.
  for (std::size_t room = expected_bytes; filled == content.size();
       room = std::max(2 * room, kSmallestStepBytes)) {
    if (filled > max_bytes) throw_too_large(path, max_bytes);
    content.resize(std::min(room, max_bytes) + 1);
    filled +=
        source.read(reinterpret_cast<char*>(content.data()) + filled, content.size() - filled);
  }
  content.resize(filled);
  return content;
}

}  // namespace

std::string input_name(const std::string& path) { return path == "-" ? "standard input" : path; }

Bytes read_bytes(const std::string& path, std::size_t max_bytes) {
  FileSource source(path);
  const std::size_t expected_bytes = source.size_bytes().value_or(0);
  if (expected_bytes > max_bytes) throw_too_large(path, max_bytes);
  return read_to_end<Bytes>(source, expected_bytes, max_bytes, path);
}

std::string read_text(const std::string& path, std::size_t max_bytes) {
  return read_to_end<std::string>(*open_text(path), 0, max_bytes, path);
}

}  // namespace jdna
