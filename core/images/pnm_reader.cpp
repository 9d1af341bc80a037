#include <algorithm>
#include <bit>
#include <charconv>
#include <utility>

#include "core/images/stored_picture.hpp"

namespace jdna::images {
namespace {

/// Walks through the header, and through the samples of the plain variants.
class PnmText {
 public:
  explicit PnmText(const PictureFile& file) : name_(file.name), rest_(as_text(file.bytes)) {
    rest_.remove_prefix(2);
  }

  std::uint64_t number(std::size_t max_digits = 19) {
    while (!rest_.empty() && (rest_[0] == '#' || is_space(rest_[0]))) skip_blank();
    const std::string_view digits = rest_.substr(0, max_digits);
    std::uint64_t value = 0;
    const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), value);
    if (error != std::errc{}) fail("a number is missing");
    rest_.remove_prefix(static_cast<std::size_t>(end - digits.data()));
    return value;
  }

  /// The `count` bytes of a raw variant, which follow one blank.
  ByteView raster(std::size_t count) {
    if (rest_.starts_with("\r\n") && rest_.size() == count + 2) rest_.remove_prefix(1);
    need(1);
    skip_blank();
    need(count);
    return as_byte_view(rest_.substr(0, count));
  }

  void need(std::size_t bytes) const {
    if (rest_.size() < bytes) fail("samples are missing");
  }

  [[noreturn]] void fail(std::string_view detail) const { throw_damaged(name_, "PNM", detail); }

 private:
  static bool is_space(char letter) { return letter == ' ' || (letter >= '\t' && letter <= '\r'); }

  void skip_blank() {
    const std::size_t last = rest_[0] == '#' ? rest_.find_first_of("\r\n") : 0;
    rest_.remove_prefix(std::min(last, rest_.size() - 1) + 1);
  }

  std::string_view name_;
  std::string_view rest_;
};

// In a bitmap, 1 is black.
void read_pnm_bits(PnmText& text, bool plain, Image& image) {
  const std::size_t width = row_bytes(image);
  const std::size_t stride = (width + 7) / 8;
  if (plain) text.need(image.pixels());
  const ByteView raster = plain ? ByteView{} : text.raster(stride * (image.pixels() / width));
  image.samples.resize(image.pixels());
  for (std::size_t index = 0; index < image.samples.size(); ++index) {
    const std::size_t x = index % width;
    const bool black =
        plain ? text.number(1) != 0 : (raster[index / width * stride + x / 8] << x % 8 & 0x80) != 0;
    image.samples[index] = black ? 0 : 255;
  }
}

void read_pnm_scaled(PnmText& text, bool plain, std::uint64_t max_sample, Image& image) {
  const std::size_t count = sample_count(image);
  const bool wide = max_sample > 255;
  if (plain) text.need(count);
  const ByteView raster = plain ? ByteView{} : text.raster(wide ? 2 * count : count);
  const auto raw = [&](std::size_t index) -> std::uint64_t {
    return wide ? raster[2 * index] * 256U + raster[2 * index + 1] : raster[index];
  };
  image.samples.resize(count);
  for (std::size_t index = 0; index < count; ++index) {
    const std::uint64_t sample = plain ? text.number() : raw(index);
    if (sample > max_sample) text.fail("a sample is above the stated maximum");
    image.samples[index] = to_8_bits(sample, max_sample);
  }
}

}  // namespace

StoredPicture read_pnm(const PictureFile& file, Bytes* spare) {
  const int variant = file.bytes[1] - '0';
  const bool plain = variant <= 3;
  PnmText text(file);
  const std::uint64_t width = text.number();
  const std::uint64_t height = text.number();
  StoredPicture picture{.image = sized_image(file, width, height, variant % 3 == 0 ? 3 : 1)};
  Image& image = picture.image;
  if (variant % 3 == 1) {
    read_pnm_bits(text, plain, image);
    return picture;
  }
  const std::uint64_t max_sample = text.number();
  if (max_sample == 0 || max_sample > 65'535) text.fail("its maximum is outside 1 to 65535");
  picture.depth_bits = static_cast<int>(std::bit_width(max_sample));
  if (plain || max_sample != 255) {
    read_pnm_scaled(text, plain, max_sample, image);
    return picture;
  }
  const ByteView raster = text.raster(sample_count(image));
  if (spare == nullptr) {
    image.samples.assign(raster.begin(), raster.end());
  } else {
    spare->erase(spare->begin(), spare->begin() + (raster.data() - file.bytes.data()));
    spare->resize(raster.size());
    image.samples = std::move(*spare);
  }
  return picture;
}

}  // namespace jdna::images
