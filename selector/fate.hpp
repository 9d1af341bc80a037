#pragma once
#include <array>
#include <cstdint>
#include <string_view>

namespace jdna::selector {

/// What becomes of a read.
enum class Fate : std::uint8_t {
  kKept,
  kTooShort,
  kTooLong,
  kPolyG,
  kNoPrimer,
  kOnePrimer,
  kChimera,
  kUnknownBases,
  kLowQuality,
  kExpectedErrors,
  kConstraints,
  kNotInCode,
};

/// The names under which drops are counted, in the order of `Fate`.
inline constexpr std::array<std::string_view, 12> kFateNames = {
    "kept",    "too_short",     "too_long",    "poly_g",          "no_primer",   "one_primer",
    "chimera", "unknown_bases", "low_quality", "expected_errors", "constraints", "not_in_code"};

/// The part of a read that lies between its primers or adapters.
struct Cut {
  Fate fate = Fate::kKept;
  int lead_nt = 0;      ///< To go from the start of the read as it came.
  int tail_nt = 0;      ///< To go from its end.
  bool turned = false;  ///< The read is a reverse complement.
  bool one_primer = false;
};

}  // namespace jdna::selector
