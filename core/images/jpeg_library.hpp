#pragma once
#include <cstdio>
// jpeglib.h needs FILE and size_t declared before it.
#include <jpeglib.h>

#include <string>
#include <string_view>

#include "core/bytes.hpp"

namespace jdna {

/// Turns libjpeg's errors into DataError, which unwinds through the library. A variant of JPEG that
/// it cannot read is refused by name.
struct JpegErrors : jpeg_error_mgr {
  /// Warnings of damaged or missing data are errors too, unless `tolerate_damage`.
  JpegErrors(std::string_view name, bool tolerate_damage);

  std::string file_name;
  bool tolerates_damage;
};

/// A decompressor on a file in memory, which must outlive it. Call `read_header` first.
class JpegInput {
 public:
  JpegInput(ByteView file, std::string_view name, bool tolerate_damage = false);
  ~JpegInput();
  JpegInput(const JpegInput&) = delete;
  JpegInput& operator=(const JpegInput&) = delete;

  /// `jpeg_read_header`, and the check of the picture's size.
  void read_header();

  [[nodiscard]] jpeg_decompress_struct* get() { return &state_; }
  jpeg_decompress_struct* operator->() { return &state_; }

 private:
  ByteView file_;
  JpegErrors errors_;
  jpeg_progress_mgr scan_limit_{};
  jpeg_decompress_struct state_{};
};

/// A compressor that writes to memory.
class JpegOutput {
 public:
  explicit JpegOutput(std::string_view name);
  ~JpegOutput();
  JpegOutput(const JpegOutput&) = delete;
  JpegOutput& operator=(const JpegOutput&) = delete;

  /// `jpeg_finish_compress`, and then the file.
  [[nodiscard]] Bytes finish();

  [[nodiscard]] jpeg_compress_struct* get() { return &state_; }
  jpeg_compress_struct* operator->() { return &state_; }

 private:
  struct Destination : jpeg_destination_mgr {
    Bytes file;
  };

  JpegErrors errors_;
  Destination destination_{};
  jpeg_compress_struct state_{};
};

}  // namespace jdna
