#pragma once
#include <string>

#include "codec/coders/codebook.hpp"
#include "codec/transforms/sampling.hpp"

namespace jdna {

inline constexpr const char* kFrequenciesOfImage = "image";
inline constexpr const char* kDefaultFrequencies = "default";

/// The options of `jpegdna`, `jpegdna-transcode` and `jpegdna-reencode`.
struct JpegDnaOptions {
  ChromaSampling sampling = ChromaSampling::k422;  ///< A transcoded JPEG keeps its own.
  Codebook codebook = Codebook::kReference;
  /// Where the symbol counts behind the Huffman codes come from: one of the two words, or a file.
  std::string frequencies = kFrequenciesOfImage;
};

}  // namespace jdna
