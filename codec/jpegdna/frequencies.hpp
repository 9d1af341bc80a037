#pragma once
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "codec/coders/coefficient_coder.hpp"
#include "codec/jpegdna/jpegdna_options.hpp"

namespace jdna::jpegdna {

/// General symbol counts, which encoder and decoder both have, so that no strand need carry any.
struct Frequencies {
  SymbolCounts gray;
  std::array<SymbolCounts, 3> colour;  ///< Y, Cb and Cr.

  /// One for each plane. A fourth, the K of CMYK, is coded like Y.
  [[nodiscard]] std::vector<SymbolCounts> for_planes(std::size_t planes) const;

  /// Adds the symbols of a picture. A colour picture's Y counts as gray too, and the reverse.
  void add(std::span<const PlaneCounts> planes);

  bool operator==(const Frequencies&) const = default;
};

/// Those of `codec.frequencies: default`. They are part of the format, and so never change.
[[nodiscard]] Frequencies built_in_frequencies();

/// Reads JSON with `freq_dc` and `freq_ac` under `gray`, `Y`, `Cb` and `Cr`. Either `gray` or the
/// other three may be left out, and then take the counts of Y, or of gray. Throws DataError.
[[nodiscard]] Frequencies read_frequencies(const std::string& path);

/// Reads the file that `codec.frequencies` names, if it names one.
[[nodiscard]] std::optional<Frequencies> frequencies_from_file(const JpegDnaOptions& options);

/// The text that `read_frequencies` reads.
[[nodiscard]] std::string frequencies_json(const Frequencies& frequencies);

/// Four digits that tell one set of codes from another.
[[nodiscard]] int code_fingerprint(std::span<const SymbolCounts> planes);

}  // namespace jdna::jpegdna
