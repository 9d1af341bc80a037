#pragma once
#include <cstddef>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "core/error.hpp"

namespace jdna {

inline constexpr std::string_view kByteOrderMark = "\xef\xbb\xbf";

/// Bytes that are read once, from first to last. Failures throw DataError.
class ByteSource {
 public:
  ByteSource() = default;
  ByteSource(const ByteSource&) = delete;
  ByteSource& operator=(const ByteSource&) = delete;
  virtual ~ByteSource() = default;

  /// Fills `buffer` and returns `size`; fewer only at the end.
  virtual std::size_t read(char* buffer, std::size_t size) = 0;
};

/// A file, a pipe, or standard input for "-".
class FileSource final : public ByteSource {
 public:
  explicit FileSource(const std::string& path);
  ~FileSource() override;

  std::size_t read(char* buffer, std::size_t size) override;

  /// Known for ordinary files only.
  [[nodiscard]] std::optional<std::size_t> size_bytes() const { return size_bytes_; }

 private:
  std::string name_;
  int descriptor_;
  std::optional<std::size_t> size_bytes_;
};

/// A file of a kind that is known not to be text, such as a zip archive.
class NotTextError : public DataError {
 public:
  using DataError::DataError;
};

/// The text of a file as UTF-8 without a byte-order mark, from plain or gzip, UTF-8 or UTF-16.
/// Other kinds of compression throw NotTextError.
[[nodiscard]] std::unique_ptr<ByteSource> open_text(const std::string& path);

}  // namespace jdna
