#include "codec/source.hpp"

#include <fmt/core.h>

#include <charconv>
#include <utility>

#include "core/error.hpp"
#include "core/files/input_file.hpp"
#include "core/images/image_file.hpp"
#include "core/images/samples.hpp"
#include "core/random.hpp"
#include "core/text.hpp"

namespace jdna {
namespace {

constexpr std::string_view kRandomSourcePrefix = "random:";
constexpr std::size_t kMaxRandomSourceBytes = 1'000'000'000;

Bytes random_source_bytes(std::string_view name) {
  const std::string_view digits = name.substr(kRandomSourcePrefix.size());
  std::size_t size = 0;
  const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), size);
  if (error != std::errc{} || end != digits.data() + digits.size() ||
      size > kMaxRandomSourceBytes) {
    throw ConfigError(fmt::format("{}: not a number of bytes from 0 to {}; write random:19456",
                                  name, kMaxRandomSourceBytes));
  }
  Random random(Seed{}, "random source");
  Bytes bytes(size);
  std::uint64_t word = 0;
  for (std::size_t index = 0; index < size; ++index) {
    word = index % 8 == 0 ? random.next() : word >> 8;
    bytes[index] = static_cast<std::uint8_t>(word);
  }
  return bytes;
}

}  // namespace

bool is_sample(std::string_view path) { return path.starts_with(kSamplePrefix); }

bool is_built_in_source(std::string_view path) {
  return is_sample(path) || path.starts_with(kRandomSourcePrefix);
}

Source load_source(const std::string& path, bool only_pixels) {
  Source source{.name = input_name(path)};
  if (is_sample(path)) {
    source.image = sample_picture(to_lower(path.substr(kSamplePrefix.size())));
    if (!source.image) {
      throw ConfigError(fmt::format("{}: there is no such built-in picture; choose from {}", path,
                                    join(sample_names(), ", ")));
    }
    if (!only_pixels) source.file = encode_png(*source.image);
    return source;
  }
  source.file =
      path.starts_with(kRandomSourcePrefix) ? random_source_bytes(path) : read_bytes(path);
  try {
    source.image = only_pixels ? take_image(std::exchange(source.file, {}), source.name)
                               : decode_image(source.file, source.name);
  } catch (const DataError& error) {
    source.why_no_image = error.what();
  }
  return source;
}

const Image& picture_of(const Source& source, std::string_view user) {
  if (source.image) return *source.image;
  const std::string cause =
      source.why_no_image.empty() ? source.name + ": not a picture" : source.why_no_image;
  throw DataError(
      fmt::format("{} ({} needs a picture; helix and goldman store any file with codec.source raw)",
                  cause, user));
}

}  // namespace jdna
