#include "codec/jpegdna/jpegdna_options.hpp"
#include "workflow/keys/stage_keys.hpp"

namespace jdna {

void declare_jpegdna_keys(Keys& /*keys*/, JpegDnaOptions& /*options*/) {}

}  // namespace jdna
