#pragma once
#include <optional>
#include <string>
#include <string_view>

#include "core/bytes.hpp"
#include "core/image.hpp"

namespace jdna {

/// Starts the path of a built-in picture, as in `sample:edges`.
inline constexpr std::string_view kSamplePrefix = "sample:";

[[nodiscard]] bool is_sample(std::string_view path);

/// True for `sample:NAME` and `random:N`, which name no file.
[[nodiscard]] bool is_built_in_source(std::string_view path);

/// What is to be stored.
struct Source {
  std::string name;            ///< For messages.
  Bytes file;                  ///< The file as given; a PNG for a built-in picture.
  std::optional<Image> image;  ///< Its pixels, where it is a picture that can be read.
  std::string why_no_image;
};

/// Reads a file, "-", `sample:NAME`, or `random:N`, which is N bytes of one fixed random stream.
/// A file that is no readable picture is no error here.
/// With `only_pixels` the file's bytes are not kept, which saves a copy of a PPM.
[[nodiscard]] Source load_source(const std::string& path, bool only_pixels = false);

/// The source's pixels. Throws DataError, which says that `user` needs a picture.
[[nodiscard]] const Image& picture_of(const Source& source, std::string_view user);

}  // namespace jdna
