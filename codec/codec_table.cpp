#include "codec/codec.hpp"

namespace jdna {

Codec jpegdna_codec();
Codec jpegdna_transcode_codec();
Codec jpegdna_reencode_codec();
Codec goldman_codec();
Codec goldman_fixed_codec();
Codec paircode_codec();
Codec helix_codec();
Codec external_codec();

// In the order in which help lists them, and in which they are asked to recognise strands.
std::span<const Codec> codecs() {
  static const std::vector<Codec> table{
      jpegdna_codec(), jpegdna_transcode_codec(), jpegdna_reencode_codec(),
      goldman_codec(), goldman_fixed_codec(),     paircode_codec(),
      helix_codec(),   external_codec()};
  return table;
}

}  // namespace jdna
