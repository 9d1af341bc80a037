#include <openjpeg.h>

#include <algorithm>
#include <bit>
#include <memory>
#include <vector>

#include "codec/sources/picture_encoders.hpp"
#include "core/error.hpp"

namespace jdna {
namespace {

/// OpenJPEG goes back to fill in the lengths of boxes, so its output must be able to seek.
struct SeekableBytes {
  Bytes bytes;
  std::size_t position = 0;

  static OPJ_SIZE_T write(void* data, OPJ_SIZE_T size, void* self) {
    auto& [bytes, position] = *static_cast<SeekableBytes*>(self);
    bytes.resize(std::max(bytes.size(), position + size));
    std::copy_n(static_cast<const std::uint8_t*>(data), size, bytes.data() + position);
    position += size;
    return size;
  }
  static OPJ_OFF_T skip(OPJ_OFF_T size, void* self) {
    static_cast<SeekableBytes*>(self)->position += static_cast<std::size_t>(size);
    return size;
  }
  static OPJ_BOOL seek(OPJ_OFF_T position, void* self) {
    static_cast<SeekableBytes*>(self)->position = static_cast<std::size_t>(position);
    return OPJ_TRUE;
  }
};

using OpenJpegPicture = std::unique_ptr<opj_image_t, decltype(&opj_image_destroy)>;

OpenJpegPicture as_openjpeg_picture(const Image& image) {
  const auto channels = static_cast<OPJ_UINT32>(image.channels);
  opj_image_cmptparm_t plane{};
  plane.dx = plane.dy = 1;
  plane.w = static_cast<OPJ_UINT32>(image.width);
  plane.h = static_cast<OPJ_UINT32>(image.height);
  plane.prec = 8;
  std::vector planes(channels, plane);
  OpenJpegPicture picture(
      opj_image_create(channels, planes.data(), channels == 1 ? OPJ_CLRSPC_GRAY : OPJ_CLRSPC_SRGB),
      opj_image_destroy);
  if (!picture) throw std::bad_alloc();
  picture->x1 = plane.w;
  picture->y1 = plane.h;
  for (std::size_t channel = 0; channel < channels; ++channel) {
    for (std::size_t pixel = 0; pixel < image.pixels(); ++pixel) {
      picture->comps[channel].data[pixel] = image.samples[pixel * channels + channel];
    }
  }
  return picture;
}

}  // namespace

Bytes make_jpeg_2000(const Image& image, double quality) {
  opj_cparameters_t parameters;
  opj_set_default_encoder_parameters(&parameters);
  parameters.irreversible = 1;
  parameters.tcp_mct = image.channels == 3 ? 1 : 0;
  parameters.tcp_numlayers = 1;
  parameters.cp_fixed_quality = 1;
  parameters.tcp_distoratio[0] = static_cast<float>(15 + 0.4 * quality);
  // The coarsest resolution must keep at least one sample.
  const auto shorter_side = static_cast<unsigned>(std::min(image.width, image.height));
  parameters.numresolution = std::min(6, static_cast<int>(std::bit_width(shorter_side)));

  const OpenJpegPicture picture = as_openjpeg_picture(image);
  SeekableBytes output;
  const std::unique_ptr<opj_codec_t, decltype(&opj_destroy_codec)> codec(
      opj_create_compress(OPJ_CODEC_JP2), opj_destroy_codec);
  const std::unique_ptr<opj_stream_t, decltype(&opj_stream_destroy)> stream(
      opj_stream_default_create(/*p_is_input=*/OPJ_FALSE), opj_stream_destroy);
  if (!codec || !stream) throw std::bad_alloc();
  opj_stream_set_user_data(stream.get(), &output, nullptr);
  opj_stream_set_write_function(stream.get(), SeekableBytes::write);
  opj_stream_set_skip_function(stream.get(), SeekableBytes::skip);
  opj_stream_set_seek_function(stream.get(), SeekableBytes::seek);
  if (!opj_setup_encoder(codec.get(), &parameters, picture.get()) ||
      !opj_start_compress(codec.get(), picture.get(), stream.get()) ||
      !opj_encode(codec.get(), stream.get()) || !opj_end_compress(codec.get(), stream.get())) {
    throw DataError("OpenJPEG cannot code the picture");
  }
  return std::move(output.bytes);
}

}  // namespace jdna
