#pragma once
#include <string>

#include "core/image.hpp"

namespace jdna {

struct PngOptions {
  bool compressed = true;  ///< Otherwise the file's size does not depend on the picture's content.
  std::string title;       ///< In Latin-1; written unless it is empty.
};

[[nodiscard]] Bytes encode_png(const Image& image, const PngOptions& options);

}  // namespace jdna
