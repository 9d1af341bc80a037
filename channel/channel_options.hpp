#pragma once

namespace jdna {

struct ChannelOptions {};

}  // namespace jdna
