#include "codec/anchors/byte_anchor.hpp"

namespace jdna {

Codec goldman_codec() { return anchors::byte_anchor<anchors::Anchor::kGoldman>("goldman"); }

}  // namespace jdna
