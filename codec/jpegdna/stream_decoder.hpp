#pragma once
#include <span>
#include <vector>

#include "codec/jpegdna/received_counts.hpp"
#include "codec/jpegdna/strands/content.hpp"

namespace jdna::jpegdna {

/// Which blocks of this very stream the counts are of. They then verify it and tell its length.
enum class CountedBlocks { kNone, kWhole, kAll };

/// All that is needed to read one plane.
struct PlaneSpecification {
  PlaneShape shape;
  QuantiserSteps steps{};
  ReceivedCounts counts;
};

struct DecodedStream {
  std::vector<CoefficientPlane> planes;
  std::size_t length_nt = 0;
  /// Every plane was read in one go and agrees with its counts. Values may still be wrong.
  bool regular = true;
  bool guessed_code = false;  ///< Lost counts had to be worked out from the stream.
  bool ends_early = false;
  std::size_t concealed_blocks = 0;
  std::size_t planes_with_code = 0;  ///< Those after them are left gray.
};

/// Reads the planes one after the other, and salvages what it can of those that are damaged.
[[nodiscard]] DecodedStream decode_stream(const Content& stream,
                                          std::span<const PlaneSpecification> planes,
                                          BlockSyntax syntax, CountedBlocks counted);

}  // namespace jdna::jpegdna
