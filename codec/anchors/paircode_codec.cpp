#include "codec/anchors/byte_anchor.hpp"

namespace jdna {

Codec paircode_codec() { return anchors::byte_anchor<anchors::Anchor::kPaircode>("paircode"); }

}  // namespace jdna
