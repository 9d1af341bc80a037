#include "codec/codec_options.hpp"
#include "workflow/keys/stage_keys.hpp"

namespace jdna {

void declare_codec_keys(Keys& /*keys*/, CodecOptions& /*options*/) {}

}  // namespace jdna
