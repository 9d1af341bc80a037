#pragma once

namespace jdna {

struct HelixOptions {};

}  // namespace jdna
