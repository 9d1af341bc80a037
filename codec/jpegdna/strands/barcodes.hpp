#pragma once
#include <optional>
#include <string>
#include <string_view>

namespace jdna::jpegdna {

inline constexpr std::size_t kBarcodeNt = 5;
inline constexpr int kMaxId = 99;

/// The positions at which two words differ; what one has beyond the other counts too.
[[nodiscard]] int mismatches(std::string_view a, std::string_view b);

/// `value` as so many decimal digits, a barcode each. Any two barcodes differ in three places.
[[nodiscard]] std::string to_barcodes(int value, std::size_t digits);

struct NearestDigit {
  int digit = 0;
  int mismatches = 0;
};

[[nodiscard]] NearestDigit nearest_digit(std::string_view word);

/// The word that marks the strands of picture `id`. That of 0 is the reference's constant AATTC.
/// Any two differ in two places or more, and those of 0 to 9, the barcodes, in three.
[[nodiscard]] const std::string& identifier_word(int id);

[[nodiscard]] std::optional<int> identifier_of(std::string_view word);

}  // namespace jdna::jpegdna
