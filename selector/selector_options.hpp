#pragma once

namespace jdna {

struct SelectorOptions {};

}  // namespace jdna
