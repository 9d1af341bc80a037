#pragma once
#include <cstddef>
#include <memory>
#include <string>
#include <string_view>

#include "core/files/byte_source.hpp"

namespace jdna {

/// Streams the lines of whatever `open_text` opens. Lines end in LF, CRLF or, throughout, CR.
class LineReader {
 public:
  /// A line of more than `max_line_bytes` throws DataError as soon as it is that long.
  LineReader(const std::string& path, std::size_t max_line_bytes);

  /// The next line without its ending, valid until the next call. False at the end.
  bool next(std::string_view& line);

  /// Makes `next` give the last line once more.
  void put_back() {
    begin_ = last_begin_;
    --line_number_;
  }

  /// As much of the text after the last line given as has been read: up to 128 KiB at the start.
  [[nodiscard]] std::string_view ahead() const { return {buffer_.data() + begin_, end_ - begin_}; }

  /// Of the last line given, from 1.
  [[nodiscard]] std::size_t line_number() const { return line_number_; }
  [[nodiscard]] const std::string& name() const { return name_; }

 private:
  void refill();

  std::string name_;
  std::unique_ptr<ByteSource> source_;
  std::size_t max_line_bytes_;
  std::string buffer_;
  std::size_t begin_ = 0;
  std::size_t end_ = 0;
  std::size_t last_begin_ = 0;
  std::size_t line_number_ = 0;
  bool source_ended_ = false;
  char line_end_ = '\n';
};

}  // namespace jdna
