#pragma once
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "codec/codec_options.hpp"
#include "codec/jpegdna/frequencies.hpp"
#include "codec/jpegdna/info.hpp"
#include "core/sequence.hpp"

namespace jdna::jpegdna {

/// What a pool holds besides its coefficients.
struct Description {
  PictureFormat format;
  int alpha_thousandths = 0;
  /// The contents of a transcoded JPEG's own strands; empty for a picture.
  std::string frame;
  std::string metadata;

  [[nodiscard]] bool transcoded() const { return !frame.empty(); }
};

/// Gives a row of blocks, which it may build in `scratch`.
using RowSource = std::function<std::span<const CoefficientBlock>(
    std::size_t row, std::vector<CoefficientBlock>& scratch)>;

/// Counts the symbols of a plane on all threads.
[[nodiscard]] PlaneCounts count_rows(const PlaneShape& shape, BlockSyntax syntax,
                                     const RowSource& row_at);

[[nodiscard]] std::vector<PlaneCounts> count_symbols(std::span<const CoefficientPlane> planes,
                                                     BlockSyntax syntax);

/// Throws ConfigError for a layout or id that the format cannot hold, and DataError for a bad file
/// of frequencies.
void check_pool_settings(const CodecSettings& settings);

/// Turns planes of coefficients into strands, for all three codecs.
class PoolEncoder {
 public:
  /// `settings` must have passed `check_pool_settings`, and outlive the encoder.
  explicit PoolEncoder(const CodecSettings& settings);

  [[nodiscard]] BlockSyntax syntax(const Description& description) const;

  /// The size of the pool, found without writing it.
  [[nodiscard]] std::size_t count_strands(const Description& description,
                                          std::span<const PlaneCounts> counts) const;

  [[nodiscard]] Pool write(const Description& description,
                           std::span<const CoefficientPlane> planes) const;

 private:
  struct Plan;
  [[nodiscard]] Plan make_plan(const Description& description,
                               std::span<const PlaneCounts> counts) const;

  const CodecSettings* settings_;
  std::optional<Frequencies> general_;  ///< Unset where the picture's own counts are sent.
};

}  // namespace jdna::jpegdna
