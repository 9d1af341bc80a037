#pragma once
#include <string>
#include <vector>

#include "workflow/config/value.hpp"

namespace jdna {

/// One key given one value.
struct Assignment {
  std::string key;  ///< In full and in lower case: "channel.sequencing.depth".
  Value value;
  std::string where;  ///< For messages: "sweep.yaml:14" or "--depth".
};

/// The assignments of one place, such as a file or the command line. Later layers win.
using Layer = std::vector<Assignment>;

}  // namespace jdna
