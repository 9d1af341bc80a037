#pragma once
#include <cstdint>
#include <string>

namespace jdna {

/// "1 point", "2 points".
[[nodiscard]] inline std::string counted(std::uint64_t count, const std::string& noun) {
  return std::to_string(count) + ' ' + noun + (count == 1 ? "" : "s");
}

}  // namespace jdna
