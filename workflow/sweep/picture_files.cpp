#include "workflow/sweep/picture_files.hpp"

#include <array>
#include <filesystem>
#include <fstream>
#include <map>

#include "core/text.hpp"

namespace jdna {

std::optional<ImageFormat> format_of_suffix(const std::string& path) {
  using enum ImageFormat;
  static const std::map<std::string, ImageFormat> formats{
      {".avif", kAvif}, {".j2k", kJpeg2000}, {".jp2", kJpeg2000}, {".jpeg", kJpeg},
      {".jpg", kJpeg},  {".jxl", kJpegXl},   {".pgm", kPnm},      {".png", kPng},
      {".pnm", kPnm},   {".ppm", kPnm}};
  const auto found = formats.find(to_lower(std::filesystem::path(path).extension().string()));
  return found == formats.end() ? std::nullopt : std::optional(found->second);
}

bool looks_like_picture(const std::string& path) {
  if (format_of_suffix(path)) return true;
  std::array<char, 64> start{};
  std::ifstream file(path, std::ios::binary);
  file.read(start.data(), start.size());
  return image_format(Bytes(start.begin(), start.begin() + file.gcount())).has_value();
}

}  // namespace jdna
