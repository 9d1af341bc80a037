#include "codec/anchors/byte_anchor.hpp"

namespace jdna {

Codec goldman_fixed_codec() {
  return anchors::byte_anchor<anchors::Anchor::kGoldmanFixed>("goldman-fixed");
}

}  // namespace jdna
