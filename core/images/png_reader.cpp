#include <png.h>

#include <algorithm>
#include <new>

#include "core/error.hpp"
#include "core/images/orientation.hpp"
#include "core/images/stored_picture.hpp"

namespace jdna::images {
namespace {

/// The length and the name of the chunk that announces an animation.
constexpr std::string_view kAnimationChunk("\0\0\0\010acTL", 8);

/// libpng reading from memory. Its errors unwind through it as DataError.
class PngInput {
 public:
  explicit PngInput(const PictureFile& file)
      : name_(file.name),
        unread_(file.bytes),
        png_(png_create_read_struct(PNG_LIBPNG_VER_STRING, this, fail,
                                    [](png_structp, png_const_charp) {})),
        info_(png_create_info_struct(png_)) {
    if (info_ == nullptr) throw std::bad_alloc();
    png_set_read_fn(png_, this, take);
    png_set_user_limits(png_, PNG_UINT_31_MAX, PNG_UINT_31_MAX);  // Ours have the better message.
    if (file.salvage) {
      png_set_crc_action(png_, PNG_CRC_QUIET_USE, PNG_CRC_QUIET_USE);
      png_set_compression_buffer_size(png_, 256);  // Of a cut-off file, the last buffer is lost.
    }
  }
  ~PngInput() { png_destroy_read_struct(&png_, &info_, nullptr); }
  PngInput(const PngInput&) = delete;
  PngInput& operator=(const PngInput&) = delete;

  [[nodiscard]] png_structp png() const { return png_; }
  [[nodiscard]] png_infop info() const { return info_; }
  [[nodiscard]] std::size_t unread_bytes() const { return unread_.size(); }

 private:
  [[noreturn]] static void fail(png_structp png, png_const_charp message) {
    throw_damaged(static_cast<PngInput*>(png_get_error_ptr(png))->name_, "PNG", message);
  }

  static void take(png_structp png, png_bytep target, std::size_t count) {
    ByteView& unread = static_cast<PngInput*>(png_get_io_ptr(png))->unread_;
    if (count > unread.size()) fail(png, "it ends early");
    std::copy_n(unread.begin(), count, target);
    unread = unread.subspan(count);
  }

  std::string_view name_;
  ByteView unread_;
  png_structp png_;
  png_infop info_;
};

// Spares the memory that a small file with a large header would claim.
void refuse_png_without_data(const PictureFile& file, std::size_t stored_row_bytes, int height) {
  constexpr std::size_t kBestDeflateRatio = 1032;
  if (stored_row_bytes * static_cast<std::size_t>(height) / kBestDeflateRatio > file.bytes.size())
    throw_damaged(file.name, "PNG", "it is too short for its size");
}

}  // namespace

StoredPicture read_png(const PictureFile& file) {
  const PngInput input(file);
  png_structp png = input.png();
  png_infop info = input.info();
  png_read_info(png, info);
  const int colour_type = png_get_color_type(png, info);
  const std::string_view head = as_text(file.bytes.first(file.bytes.size() - input.unread_bytes()));
  StoredPicture picture{
      .image = sized_image(file, png_get_image_width(png, info), png_get_image_height(png, info),
                           (colour_type & PNG_COLOR_MASK_COLOR) != 0 ? 3 : 1),
      .depth_bits = png_get_bit_depth(png, info),
      .had_alpha =
          (colour_type & PNG_COLOR_MASK_ALPHA) != 0 || png_get_valid(png, info, PNG_INFO_tRNS) != 0,
      .was_animated = head.find(kAnimationChunk) != std::string_view::npos};
  Image& image = picture.image;
  refuse_png_without_data(file, png_get_rowbytes(png, info), image.height);

  png_set_expand(png);
  png_set_scale_16(png);
  png_set_strip_alpha(png);
  const int passes = png_set_interlace_handling(png);
  png_read_update_info(png, info);
  image.samples.assign(sample_count(image), kMissingSample);
  std::size_t rows_read = 0;
  try {
    for (int pass = 0; pass < passes; ++pass) {
      for (std::size_t at = 0; at < image.samples.size(); at += row_bytes(image), ++rows_read)
        png_read_row(png, &image.samples[at], nullptr);
    }
    png_read_end(png, info);
  } catch (const DataError&) {
    if (!file.salvage || rows_read == 0) throw;
  }

  png_uint_32 exif_bytes = 0;
  png_bytep exif = nullptr;
  if (png_get_eXIf_1(png, info, &exif_bytes, &exif) != 0)
    picture.orientation = exif_orientation({exif, exif_bytes});
  return picture;
}

}  // namespace jdna::images
