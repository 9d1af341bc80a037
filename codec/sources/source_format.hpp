#pragma once
#include <array>
#include <string_view>

namespace jdna {

/// The kind of file that a codec of bytes stores.
enum class SourceFormat { kAvif, kJpegXl, kJpeg2000, kJpeg, kLossless, kRaw };

inline constexpr std::array<std::string_view, 6> kSourceFormatNames = {
    "avif", "jxl", "jpeg2000", "jpeg", "lossless", "raw"};

}  // namespace jdna
