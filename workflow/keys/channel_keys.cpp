#include "channel/channel_options.hpp"
#include "workflow/keys/stage_keys.hpp"

namespace jdna {

void declare_channel_keys(Keys& /*keys*/, ChannelOptions& /*options*/) {}

}  // namespace jdna
