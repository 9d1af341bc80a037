#include <cstdint>
#include <cstdlib>

#include "core/images/image_file.hpp"
#include "core/images/orientation.hpp"

// The parsers that are ours (PNM and EXIF), and our handling of the errors of libpng and libjpeg.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const jdna::ByteView file(data, size);
  const int orientation = jdna::exif_orientation(file);
  if (orientation < 1 || orientation > 8) std::abort();
  const auto format = jdna::image_format(file);
  if (format != jdna::ImageFormat::kPnm && format != jdna::ImageFormat::kPng &&
      format != jdna::ImageFormat::kJpeg)
    return 0;
  const auto image = jdna::salvage_image(file);
  if (image && image->samples.size() != image->pixels() * static_cast<std::size_t>(image->channels))
    std::abort();
  return 0;
}
