#pragma once
#include <span>
#include <string_view>

namespace jdna {

/// A text file built into the program by `jdna_embed` (scripts/cmake/embed.cmake).
struct EmbeddedFile {
  std::string_view name;  ///< Without its folder.
  std::string_view text;
};

}  // namespace jdna
