#pragma once

namespace jdna {

struct JpegDnaOptions {};

}  // namespace jdna
