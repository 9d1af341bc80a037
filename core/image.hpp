#pragma once
#include "core/bytes.hpp"

namespace jdna {

/// An 8-bit picture, row by row from the top, its channels interleaved.
struct Image {
  int width = 0;
  int height = 0;
  int channels = 3;  ///< 1 for gray, 3 for RGB.
  Bytes samples;

  [[nodiscard]] std::size_t pixels() const {
    return static_cast<std::size_t>(width) * static_cast<std::size_t>(height);
  }
  bool operator==(const Image&) const = default;
};

}  // namespace jdna
