#include "core/files/line_reader.hpp"

#include <fmt/core.h>

#include <cstring>

#include "core/error.hpp"
#include "core/files/input_file.hpp"

namespace jdna {

LineReader::LineReader(const std::string& path, std::size_t max_line_bytes)
    : name_(input_name(path)),
      source_(open_text(path)),
      max_line_bytes_(max_line_bytes),
      buffer_(std::size_t{1} << 17, '\0') {
  refill();
  const std::string_view head = ahead();
  if (head.find('\n') == std::string_view::npos && head.find('\r') < head.size() - 1)
    line_end_ = '\r';
}

bool LineReader::next(std::string_view& line) {
  while (true) {
    const std::string_view unread = ahead();
    const std::size_t found = unread.find(line_end_);
    const bool whole = found != std::string_view::npos;
    line = unread.substr(0, found);
    while (line.ends_with('\r')) line.remove_suffix(1);
    if ((whole ? line.size() : unread.size()) > max_line_bytes_) {
      throw DataError(fmt::format(
          "{}:{}: the line is longer than the limit of {} letters; is it the right file?", name_,
          line_number_ + 1, max_line_bytes_));
    }
    if (!whole && !source_ended_) {
      refill();
      continue;
    }
    if (unread.empty()) return false;
    last_begin_ = begin_;
    begin_ = whole ? begin_ + found + 1 : end_;
    ++line_number_;
    return true;
  }
}

void LineReader::refill() {
  end_ -= begin_;
  std::memmove(buffer_.data(), buffer_.data() + begin_, end_);
  begin_ = 0;
  if (end_ > buffer_.size() / 2) buffer_.resize(2 * buffer_.size());
  end_ += source_->read(buffer_.data() + end_, buffer_.size() - end_);
  source_ended_ = end_ < buffer_.size();
}

}  // namespace jdna
