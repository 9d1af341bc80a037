#include "codec/anchors/byte_anchor.hpp"

namespace jdna {

Codec paircode_codec() {
  return anchors::byte_anchor<anchors::Anchor::kPaircode>(
      "paircode", "A file's bytes as five nucleotides each, from the pair codebook");
}

}  // namespace jdna
