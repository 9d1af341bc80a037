#pragma once
#include <optional>
#include <string>
#include <string_view>

#include "core/image.hpp"

namespace jdna {

enum class ImageFormat { kPng, kPnm, kJpeg, kJpeg2000, kJpegXl, kAvif };

/// The format that the first bytes announce, if any.
[[nodiscard]] std::optional<ImageFormat> image_format(ByteView file);

/// The pixels of a picture file. Throws DataError, which calls the file `name`.
[[nodiscard]] Image decode_image(ByteView file, std::string_view name);

/// Reads a picture file; "-" is standard input.
[[nodiscard]] Image read_image(const std::string& path);

[[nodiscard]] Bytes encode_png(const Image& image);

/// Writes PGM or PPM where the name ends in .pgm, .ppm or .pnm, and otherwise PNG.
void write_image(const std::string& path, const Image& image);

}  // namespace jdna
