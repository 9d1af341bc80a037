#include "core/files/gzip_source.hpp"

#include <fmt/core.h>
#include <isa-l/igzip_lib.h>

#include <algorithm>
#include <cstdint>
#include <utility>

#include "core/error.hpp"

namespace jdna {
namespace {

class GzipSource final : public ByteSource {
 public:
  GzipSource(std::unique_ptr<ByteSource> source, std::string name)
      : source_(std::move(source)), name_(std::move(name)) {
    isal_inflate_init(&state_);
  }

  std::size_t read(char* buffer, std::size_t size) override {
    std::size_t filled = 0;
    while (filled < size && (inside_member_ || start_member())) {
      const bool has_input = refill();
      const auto room = static_cast<std::uint32_t>(std::min<std::size_t>(size - filled, 1U << 30));
      state_.next_out = reinterpret_cast<std::uint8_t*>(buffer + filled);
      state_.avail_out = room;
      if (isal_inflate(&state_) < 0) fail("damaged");
      filled += room - state_.avail_out;
      inside_member_ = state_.block_state != ISAL_BLOCK_FINISH;
      if (inside_member_ && !has_input && state_.avail_out == room) fail("cut off");
    }
    return filled;
  }

 private:
  bool refill() {
    if (state_.avail_in == 0) {
      state_.avail_in = static_cast<std::uint32_t>(source_->read(input_.data(), input_.size()));
      state_.next_in = reinterpret_cast<std::uint8_t*>(input_.data());
    }
    return state_.avail_in > 0;
  }

  bool start_member() {
    // Like gzip itself, passes over the zeros with which archives pad a file.
    while (refill() && *state_.next_in == 0) {
      ++state_.next_in;
      --state_.avail_in;
    }
    if (state_.avail_in == 0) return false;
    isal_inflate_reset(&state_);
    // Left to isal_inflate, a header that straddles two buffers would lose its flags.
    isal_gzip_header header{};
    isal_gzip_header_init(&header);
    int status = ISAL_END_INPUT;
    while (status == ISAL_END_INPUT && refill()) status = isal_read_gzip_header(&state_, &header);
    if (status != ISAL_DECOMP_OK) fail(status == ISAL_END_INPUT ? "cut off" : "damaged");
    state_.crc_flag = ISAL_GZIP_NO_HDR_VER;
    inside_member_ = true;
    return true;
  }

  [[noreturn]] void fail(std::string_view how) const {
    throw DataError(
        fmt::format("{}: the gzip data is {}; copy or download the file again", name_, how));
  }

  std::unique_ptr<ByteSource> source_;
  std::string name_;
  std::string input_ = std::string(std::size_t{1} << 17, '\0');
  inflate_state state_{};
  bool inside_member_ = false;
};

}  // namespace

std::unique_ptr<ByteSource> gunzipped(std::unique_ptr<ByteSource> source, std::string name) {
  return std::make_unique<GzipSource>(std::move(source), std::move(name));
}

}  // namespace jdna
