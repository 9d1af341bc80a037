#include "core/images/jpeg_library.hpp"

#include <fmt/core.h>
#include <jerror.h>

#include <algorithm>
#include <array>
#include <utility>

#include "core/error.hpp"
#include "core/images/image_file.hpp"
#include "core/images/stored_picture.hpp"

namespace jdna {
namespace {

// Each scan of a progressive file costs a pass over the picture; real files have about ten.
constexpr int kMaxJpegScans = 500;

JpegErrors& jpeg_errors_of(j_common_ptr state) { return *static_cast<JpegErrors*>(state->err); }

/// The valid variant of JPEG that an error stands for; empty where it stands for damage.
std::string unsupported_jpeg_variant(const jpeg_error_mgr& error) {
  const int value = error.msg_parm.i[0];
  switch (error.msg_code) {
    case JERR_BAD_PRECISION:
      return fmt::format("{}-bit JPEG", value);
    case JERR_SOF_UNSUPPORTED:
      return value == 0xc3 || value == 0xcb ? "lossless JPEG" : "hierarchical JPEG";
    case JERR_UNKNOWN_MARKER:
      if (value == 0xde || value == 0xdf) return "hierarchical JPEG";
      return value == 0xf7 || value == 0xf8 ? "JPEG-LS" : "";
    case JERR_EMPTY_IMAGE:
      return "JPEG whose height follows in a DNL marker";
    case JERR_FRACT_SAMPLE_NOTIMPL:
      return "JPEG with fractional sampling ratios";
    case JERR_CONVERSION_NOTIMPL:
      return "JPEG with this number of components";
    case JERR_IMAGE_TOO_BIG:
      return fmt::format("JPEG past the limit of {} pixels a side", value);
    default:
      return "";
  }
}

[[noreturn]] void throw_jpeg_error(j_common_ptr state) {
  const JpegErrors& errors = jpeg_errors_of(state);
  std::array<char, JMSG_LENGTH_MAX> message{};
  errors.format_message(state, message.data());
  if (errors.msg_code == JERR_OUT_OF_MEMORY) throw std::bad_alloc();
  if (state->is_decompressor == FALSE) {
    throw DataError(
        fmt::format("{}: cannot be written as JPEG: {}", errors.file_name, message.data()));
  }
  const std::string variant = unsupported_jpeg_variant(errors);
  if (variant.empty()) images::throw_damaged(errors.file_name, "JPEG", message.data());
  throw DataError(fmt::format(
      "{}: libjpeg-turbo cannot read {}; convert it to PNG, or store its bytes with the codec "
      "goldman or helix and --source raw",
      errors.file_name, variant));
}

// The other warnings are about harmless oddities of real cameras.
void throw_if_jpeg_damaged(j_common_ptr state, int level) {
  constexpr std::array<int, 5> kDamage = {JWRN_JPEG_EOF, JWRN_HIT_MARKER, JWRN_HUFF_BAD_CODE,
                                          JWRN_ARITH_BAD_CODE, JWRN_MUST_RESYNC};
  const JpegErrors& errors = jpeg_errors_of(state);
  if (level >= 0 || std::ranges::find(kDamage, errors.msg_code) == kDamage.end()) return;
  if (!errors.tolerates_damage) throw_jpeg_error(state);
}

void limit_jpeg_scans(j_common_ptr state) {
  if (reinterpret_cast<j_decompress_ptr>(state)->input_scan_number > kMaxJpegScans) {
    throw DataError(fmt::format("{}: the JPEG file is past the limit of {} scans; save it again",
                                jpeg_errors_of(state).file_name, kMaxJpegScans));
  }
}

}  // namespace

JpegErrors::JpegErrors(std::string_view name, bool tolerate_damage)
    : jpeg_error_mgr{}, file_name(name), tolerates_damage(tolerate_damage) {
  jpeg_std_error(this);
  error_exit = throw_jpeg_error;
  emit_message = throw_if_jpeg_damaged;
}

JpegInput::JpegInput(ByteView file, std::string_view name, bool tolerate_damage)
    : file_(file), errors_(name, tolerate_damage) {
  state_.err = &errors_;
  jpeg_create_decompress(&state_);
  scan_limit_.progress_monitor = limit_jpeg_scans;
  state_.progress = &scan_limit_;
}

JpegInput::~JpegInput() { jpeg_destroy_decompress(&state_); }

void JpegInput::read_header() {
  jpeg_mem_src(&state_, file_.data(), file_.size());
  jpeg_read_header(&state_, TRUE);
  check_image_size(state_.image_width, state_.image_height, errors_.file_name);
}

JpegOutput::JpegOutput(std::string_view name) : errors_(name, false) {
  state_.err = &errors_;
  jpeg_create_compress(&state_);
  destination_.empty_output_buffer = [](j_compress_ptr state) -> boolean {
    auto& destination = *static_cast<Destination*>(state->dest);
    const std::size_t used = destination.file.size();
    destination.file.resize(std::max<std::size_t>(2 * used, 1 << 14));
    destination.next_output_byte = &destination.file[used];
    destination.free_in_buffer = destination.file.size() - used;
    return TRUE;
  };
  destination_.init_destination = [](j_compress_ptr state) {
    static_cast<Destination*>(state->dest)->file.clear();
    state->dest->empty_output_buffer(state);
  };
  destination_.term_destination = [](j_compress_ptr state) {
    auto& destination = *static_cast<Destination*>(state->dest);
    destination.file.resize(destination.file.size() - destination.free_in_buffer);
  };
  state_.dest = &destination_;
}

JpegOutput::~JpegOutput() { jpeg_destroy_compress(&state_); }

Bytes JpegOutput::finish() {
  jpeg_finish_compress(&state_);
  return std::move(destination_.file);
}

}  // namespace jdna
