#pragma once
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "core/image.hpp"

namespace jdna {

inline constexpr std::uint64_t kMaxImageSide = 65'535;
inline constexpr std::uint64_t kMaxImagePixels = 250'000'000;

enum class ImageFormat { kPng, kPnm, kJpeg, kJpeg2000, kJpegXl, kAvif };

/// The format that the first bytes announce, if any.
[[nodiscard]] std::optional<ImageFormat> image_format(ByteView file);

/// True also for common formats that are not read, such as TIFF.
[[nodiscard]] bool resembles_picture(ByteView file);

/// The pixels of a picture file, by one rule for every format: alpha is dropped, samples are
/// rounded to 8 bits, colour profiles and gamma are ignored, and the picture is turned upright as
/// its metadata says. What is lost gets a warning, once a name. A damaged or cut-off file throws
/// DataError, which calls the file `name`.
[[nodiscard]] Image decode_image(ByteView file, std::string_view name);

/// As `decode_image`, but a PPM or PGM file becomes the picture without a copy.
[[nodiscard]] Image take_image(Bytes file, std::string_view name);

/// What can still be shown of a damaged or cut-off file, the rest gray. Never throws or logs.
[[nodiscard]] std::optional<Image> salvage_image(ByteView file);

/// Reads a picture file; "-" is standard input.
[[nodiscard]] Image read_image(const std::string& path);

/// Throws DataError, which calls the file `name`, unless the size is within the limits above.
void check_image_size(std::uint64_t width, std::uint64_t height, std::string_view name);

[[nodiscard]] Bytes encode_png(const Image& image);

/// Writes PGM or PPM where the name ends in .pgm, .ppm or .pnm, and otherwise PNG.
void write_image(const std::string& path, const Image& image);

}  // namespace jdna
