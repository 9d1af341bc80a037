#pragma once
#include <span>
#include <string_view>
#include <vector>

#include "codec/codec.hpp"
#include "codec/jpegdna/pool_encoder.hpp"

namespace jdna::jpegdna {

/// Codes one picture at any alpha.
class PictureEncoder {
 public:
  /// Throws DataError, which calls the picture `name`, if it is too large. Both references must
  /// outlive the encoder.
  PictureEncoder(const Image& image, std::string_view name, const CodecSettings& settings);

  [[nodiscard]] Encoded encode(int alpha_thousandths) const;

  /// At the alpha that comes nearest to the target from below. The note tells if that is more than
  /// 2% short, or if even the coarsest alpha is above it.
  [[nodiscard]] Encoded encode_at_rate(double target_nt_per_pixel) const;

  /// The alpha that the options give, or that the search finds for their rate.
  [[nodiscard]] int alpha_for(const CodecOptions& options) const;

  [[nodiscard]] std::vector<PlaneCounts> symbols(int alpha_thousandths) const;
  [[nodiscard]] std::size_t count_strands(int alpha_thousandths) const;

 private:
  [[nodiscard]] std::vector<CoefficientPlane> quantise(int alpha_thousandths) const;
  [[nodiscard]] double rate_of(std::size_t strands) const;
  [[nodiscard]] std::size_t strands_within(double rate_nt_per_pixel) const;
  [[nodiscard]] int search_alpha(std::size_t most_strands) const;

  const Image* image_;
  PictureFormat format_;
  double strand_nt_;
  PoolEncoder pool_;
};

/// `codec.quality` in thousandths, or alpha 1. Throws ConfigError for one out of range.
[[nodiscard]] int chosen_alpha(const CodecOptions& options);

/// The smallest alpha, or one as good, at which `strands_at` is within `most_strands`; the largest
/// alpha if there is none. Strands fall roughly as a power of alpha, so a few calls are enough.
[[nodiscard]] int find_alpha(const std::function<std::size_t(int)>& strands_at,
                             std::size_t most_strands);

}  // namespace jdna::jpegdna
