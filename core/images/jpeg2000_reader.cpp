#include <fmt/core.h>
#include <openjpeg.h>

#include <algorithm>
#include <cmath>
#include <cstring>
#include <memory>
#include <span>

#include "core/error.hpp"
#include "core/images/stored_picture.hpp"
#include "core/text.hpp"

namespace jdna::images {
namespace {

using OpenJpegStream = std::unique_ptr<opj_stream_t, decltype(&opj_stream_destroy)>;

struct MemoryCursor {
  ByteView bytes;
  std::size_t at = 0;
};

OpenJpegStream open_jpeg2000_stream(MemoryCursor& cursor) {
  OpenJpegStream stream(opj_stream_create(1 << 16, OPJ_TRUE), opj_stream_destroy);
  if (!stream) throw std::bad_alloc();
  opj_stream_set_user_data(stream.get(), &cursor, nullptr);
  opj_stream_set_user_data_length(stream.get(), cursor.bytes.size());
  opj_stream_set_read_function(stream.get(), [](void* target, OPJ_SIZE_T count, void* data) {
    MemoryCursor& from = *static_cast<MemoryCursor*>(data);
    if (from.at >= from.bytes.size()) return static_cast<OPJ_SIZE_T>(-1);
    count = std::min(count, from.bytes.size() - from.at);
    std::memcpy(target, &from.bytes[from.at], count);
    from.at += count;
    return count;
  });
  opj_stream_set_skip_function(stream.get(), [](OPJ_OFF_T count, void* data) {
    static_cast<MemoryCursor*>(data)->at += static_cast<std::size_t>(count);
    return count;
  });
  opj_stream_set_seek_function(stream.get(), [](OPJ_OFF_T position, void* data) -> OPJ_BOOL {
    static_cast<MemoryCursor*>(data)->at = static_cast<std::size_t>(position);
    return OPJ_TRUE;
  });
  return stream;
}

// A subsampled component is stretched by repeating its samples.
void copy_jpeg2000_component(const opj_image_comp_t& component, int channel, Image& image) {
  const std::int64_t max_sample = (std::int64_t{1} << component.prec) - 1;
  const std::int64_t offset = component.sgnd != 0 ? (max_sample + 1) / 2 : 0;
  auto at = static_cast<std::size_t>(channel);
  for (OPJ_UINT32 y = 0; y < static_cast<OPJ_UINT32>(image.height); ++y) {
    const OPJ_INT32* row =
        component.data + std::size_t{std::min(y / component.dy, component.h - 1)} * component.w;
    for (OPJ_UINT32 x = 0; x < static_cast<OPJ_UINT32>(image.width); ++x) {
      const std::int64_t sample = std::clamp<std::int64_t>(
          row[std::min(x / component.dx, component.w - 1)] + offset, 0, max_sample);
      image.samples[at] =
          to_8_bits(static_cast<std::uint64_t>(sample), static_cast<std::uint64_t>(max_sample));
      at += static_cast<std::size_t>(image.channels);
    }
  }
}

void convert_sycc_to_rgb(Bytes& samples) {
  const auto rounded = [](double value) {
    return static_cast<std::uint8_t>(std::clamp(std::lround(value), 0L, 255L));
  };
  for (std::size_t at = 0; at < samples.size(); at += 3) {
    const double luma = samples[at];
    const double blue = samples[at + 1] - 128;
    const double red = samples[at + 2] - 128;
    samples[at] = rounded(luma + 1.402 * red);
    samples[at + 1] = rounded(luma - 0.344136 * blue - 0.714136 * red);
    samples[at + 2] = rounded(luma + 1.772 * blue);
  }
}

StoredPicture from_jpeg2000_components(const opj_image_t& decoded, const PictureFile& file) {
  if (decoded.color_space == OPJ_CLRSPC_CMYK || decoded.color_space == OPJ_CLRSPC_EYCC) {
    throw DataError(fmt::format("{}: JPEG 2000 in {} is not read; convert it to RGB", file.name,
                                decoded.color_space == OPJ_CLRSPC_CMYK ? "CMYK" : "e-sYCC"));
  }
  const std::span components(decoded.comps, decoded.numcomps >= 3 ? 3U : 1U);
  StoredPicture picture{.image = sized_image(file, decoded.x1 - decoded.x0, decoded.y1 - decoded.y0,
                                             static_cast<int>(components.size())),
                        .had_alpha = decoded.numcomps > components.size()};
  picture.image.samples.resize(sample_count(picture.image));
  int channel = 0;
  for (const opj_image_comp_t& component : components) {
    if (component.data == nullptr || component.w == 0 || component.h == 0 || component.prec == 0 ||
        component.prec > 31)
      throw_damaged(file.name, "JPEG 2000", "a component is missing");
    picture.depth_bits = std::max(picture.depth_bits, static_cast<int>(component.prec));
    copy_jpeg2000_component(component, channel++, picture.image);
  }
  // A bare codestream names no colour space; subsampled colours can only be chroma.
  if (components.size() == 3 &&
      (decoded.color_space == OPJ_CLRSPC_SYCC || components[1].dx > components[0].dx))
    convert_sycc_to_rgb(picture.image.samples);
  return picture;
}

}  // namespace

StoredPicture read_jpeg2000(const PictureFile& file) {
  MemoryCursor cursor{.bytes = file.bytes};
  const OpenJpegStream stream = open_jpeg2000_stream(cursor);
  const std::unique_ptr<opj_codec_t, decltype(&opj_destroy_codec)> codec(
      opj_create_decompress(file.bytes[0] == 0xff ? OPJ_CODEC_J2K : OPJ_CODEC_JP2),
      opj_destroy_codec);
  std::string first_error;
  opj_set_error_handler(
      codec.get(),
      [](const char* message, void* data) {
        std::string& error = *static_cast<std::string*>(data);
        if (error.empty()) error = trim(message);
      },
      &first_error);
  opj_dparameters_t parameters;
  opj_set_default_decoder_parameters(&parameters);
  opj_setup_decoder(codec.get(), &parameters);
  opj_decoder_set_strict_mode(codec.get(), file.salvage ? OPJ_FALSE : OPJ_TRUE);

  opj_image_t* header = nullptr;
  const bool has_header = opj_read_header(stream.get(), codec.get(), &header) != OPJ_FALSE;
  const std::unique_ptr<opj_image_t, decltype(&opj_image_destroy)> decoded(header,
                                                                           opj_image_destroy);
  if (!has_header) throw_damaged(file.name, "JPEG 2000", first_error);
  check_stored_size(file, decoded->x1 - decoded->x0, decoded->y1 - decoded->y0);
  if (opj_decode(codec.get(), stream.get(), decoded.get()) == OPJ_FALSE ||
      (!file.salvage && opj_end_decompress(codec.get(), stream.get()) == OPJ_FALSE))
    throw_damaged(file.name, "JPEG 2000", first_error);
  return from_jpeg2000_components(*decoded, file);
}

}  // namespace jdna::images
