#include "core/images/png_writer.hpp"

#include <fmt/core.h>
#include <libdeflate.h>
#include <png.h>

#include <algorithm>
#include <memory>

#include "core/error.hpp"
#include "core/images/image_file.hpp"
#include "core/images/stored_picture.hpp"
#include "core/parallel.hpp"

namespace jdna {
namespace {

// In 16 bits and without branches, so that the compiler vectorises the loop around it.
std::int16_t paeth_prediction(std::int16_t left, std::int16_t above, std::int16_t corner) {
  const auto size = [](int difference) {
    return std::max(static_cast<std::int16_t>(difference), static_cast<std::int16_t>(-difference));
  };
  const std::int16_t off_left = size(above - corner);
  const std::int16_t off_above = size(left - corner);
  const std::int16_t off_corner = size(left + above - 2 * corner);
  const std::int16_t upper = off_above <= off_corner ? above : corner;
  return off_left <= std::min(off_above, off_corner) ? left : upper;
}

void paeth_filter_row(const std::uint8_t* row, const std::uint8_t* above, std::size_t size,
                      std::size_t step, std::uint8_t* __restrict filtered) {
  for (std::size_t at = 0; at < step; ++at)
    filtered[at] = static_cast<std::uint8_t>(row[at] - above[at]);
  for (std::size_t at = step; at < size; ++at) {
    filtered[at] = static_cast<std::uint8_t>(
        row[at] - paeth_prediction(row[at - step], above[at], above[at - step]));
  }
}

// libpng would compress with zlib, which takes several times as long as libdeflate.
Bytes compressed_png_rows(const Image& image, int level) {
  const std::size_t size = images::row_bytes(image);
  const auto height = static_cast<std::size_t>(image.height);
  const Bytes zeros(size);
  Bytes rows((size + 1) * height);
  parallel_ranges(height, 256, [&](std::size_t begin, std::size_t end) {
    for (std::size_t y = begin; y < end; ++y) {
      const std::uint8_t* row = &image.samples[y * size];
      rows[y * (size + 1)] = PNG_FILTER_VALUE_PAETH;
      paeth_filter_row(row, y == 0 ? zeros.data() : row - size, size,
                       static_cast<std::size_t>(image.channels), &rows[y * (size + 1) + 1]);
    }
  });
  const std::unique_ptr<libdeflate_compressor, decltype(&libdeflate_free_compressor)> compressor(
      libdeflate_alloc_compressor(level), libdeflate_free_compressor);
  if (!compressor) throw std::bad_alloc();
  Bytes packed(libdeflate_zlib_compress_bound(compressor.get(), rows.size()));
  packed.resize(libdeflate_zlib_compress(compressor.get(), rows.data(), rows.size(), packed.data(),
                                         packed.size()));
  return packed;
}

/// libpng appending to `file`. Its errors unwind through it as DataError.
class PngOutput {
 public:
  explicit PngOutput(Bytes& file)
      : png_(png_create_write_struct(PNG_LIBPNG_VER_STRING, nullptr, fail,
                                     [](png_structp, png_const_charp) {})),
        info_(png_create_info_struct(png_)) {
    if (info_ == nullptr) throw std::bad_alloc();
    png_set_write_fn(png_, &file, append, [](png_structp) {});
  }
  ~PngOutput() { png_destroy_write_struct(&png_, &info_); }
  PngOutput(const PngOutput&) = delete;
  PngOutput& operator=(const PngOutput&) = delete;

  void write_header(const Image& image) {
    png_set_IHDR(png_, info_, static_cast<png_uint_32>(image.width),
                 static_cast<png_uint_32>(image.height), 8,
                 image.channels == 1 ? PNG_COLOR_TYPE_GRAY : PNG_COLOR_TYPE_RGB, PNG_INTERLACE_NONE,
                 PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
    png_write_info(png_, info_);
  }

  void write_chunk(std::string_view type, ByteView data) {
    png_write_chunk(png_, as_byte_view(type).data(), data.data(), data.size());
  }

 private:
  [[noreturn]] static void fail(png_structp /*png*/, png_const_charp message) {
    throw DataError(fmt::format("the picture cannot be written as PNG: {}", message));
  }

  static void append(png_structp png, png_bytep bytes, std::size_t count) {
    Bytes& file = *static_cast<Bytes*>(png_get_io_ptr(png));
    file.insert(file.end(), bytes, bytes + count);
  }

  png_structp png_;
  png_infop info_;
};

}  // namespace

Bytes encode_png(const Image& image) { return encode_png(image, {}); }

Bytes encode_png(const Image& image, const PngOptions& options) {
  constexpr std::size_t kChunkBytes = 1 << 20;
  Bytes file;
  PngOutput output(file);
  output.write_header(image);
  if (!options.title.empty())
    output.write_chunk("tEXt", as_byte_view(std::string("Title") + '\0' + options.title));
  const Bytes rows = compressed_png_rows(image, options.compressed ? 1 : 0);
  file.reserve(rows.size() + rows.size() / 1024 + 128);
  for (std::size_t at = 0; at < rows.size(); at += kChunkBytes)
    output.write_chunk("IDAT", ByteView(rows).subspan(at, std::min(kChunkBytes, rows.size() - at)));
  output.write_chunk("IEND", {});
  return file;
}

}  // namespace jdna
