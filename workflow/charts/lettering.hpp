#pragma once
#include <string>
#include <string_view>
#include <vector>

// SVG cannot lay text out, so its width is estimated here: for DejaVu Sans, the widest font
// that is likely to stand in for Helvetica.
namespace jdna::charts {

/// The UTF-8 characters of a text, with U+FFFD for broken ones and those that XML forbids.
[[nodiscard]] std::vector<std::string_view> printable_characters(std::string_view text);

[[nodiscard]] double text_width(std::string_view text, double font_size);

/// Cuts out the middle of a text that is too wide, since names tend to differ at their ends.
[[nodiscard]] std::string shortened(std::string_view text, double font_size, double max_width);

/// Breaks a text at spaces into at most `max_lines`, the last one shortened if need be.
[[nodiscard]] std::vector<std::string> wrapped(std::string_view text, double font_size,
                                               double max_width, std::size_t max_lines);

}  // namespace jdna::charts
