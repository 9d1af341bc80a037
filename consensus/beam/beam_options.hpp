#pragma once

namespace jdna {

struct BeamOptions {};

}  // namespace jdna
