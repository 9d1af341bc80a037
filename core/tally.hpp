#pragma once
#include <cstdint>
#include <string>
#include <vector>

namespace jdna {

/// How many strands or reads met one named fate, such as `too_short`.
struct Count {
  std::string name;
  std::uint64_t count = 0;
};

using Tally = std::vector<Count>;

}  // namespace jdna
