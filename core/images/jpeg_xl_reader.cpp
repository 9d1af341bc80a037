#include <fmt/core.h>
#include <jxl/decode.h>
#include <jxl/decode_cxx.h>
#include <jxl/version.h>

#include <new>

#include "core/error.hpp"
#include "core/images/stored_picture.hpp"

namespace jdna::images {
namespace {

bool has_enumerated_colour_space(const JxlDecoder* decoder) {
#if JPEGXL_MAJOR_VERSION == 0 && JPEGXL_MINOR_VERSION < 9
  return JxlDecoderGetColorAsEncodedProfile(decoder, nullptr, JXL_COLOR_PROFILE_TARGET_ORIGINAL,
                                            nullptr) == JXL_DEC_SUCCESS;
#else
  return JxlDecoderGetColorAsEncodedProfile(decoder, JXL_COLOR_PROFILE_TARGET_ORIGINAL, nullptr) ==
         JXL_DEC_SUCCESS;
#endif
}

// Without its black channel, CMYK would pass for RGB.
void refuse_cmyk(const JxlDecoder* decoder, const JxlBasicInfo& info, std::string_view name) {
  for (std::size_t index = 0; index < info.num_extra_channels; ++index) {
    JxlExtraChannelInfo channel{};
    JxlDecoderGetExtraChannelInfo(decoder, index, &channel);
    if (channel.type == JXL_CHANNEL_BLACK)
      throw DataError(fmt::format("{}: JPEG XL in CMYK is not read; convert it to RGB", name));
  }
}

// A lossy file whose colour space is an ICC profile would otherwise come out in linear light.
void prefer_srgb_output(JxlDecoder* decoder, bool gray) {
  JxlColorEncoding srgb{};
  srgb.color_space = gray ? JXL_COLOR_SPACE_GRAY : JXL_COLOR_SPACE_RGB;
  srgb.white_point = JXL_WHITE_POINT_D65;
  srgb.primaries = JXL_PRIMARIES_SRGB;
  srgb.transfer_function = JXL_TRANSFER_FUNCTION_SRGB;
  JxlDecoderSetPreferredColorProfile(decoder, &srgb);
}

}  // namespace

StoredPicture read_jpeg_xl(const PictureFile& file) {
  const JxlDecoderPtr owner = JxlDecoderMake(nullptr);
  JxlDecoder* decoder = owner.get();
  if (decoder == nullptr) throw std::bad_alloc();
  JxlDecoderSubscribeEvents(decoder,
                            JXL_DEC_BASIC_INFO | JXL_DEC_COLOR_ENCODING | JXL_DEC_FULL_IMAGE);
  JxlDecoderSetKeepOrientation(decoder, JXL_TRUE);
  JxlDecoderSetInput(decoder, file.bytes.data(), file.bytes.size());

  StoredPicture picture;
  Bytes& samples = picture.image.samples;
  JxlBasicInfo info{};
  while (true) {
    const JxlDecoderStatus status = JxlDecoderProcessInput(decoder);
    if (status == JXL_DEC_BASIC_INFO) {
      JxlDecoderGetBasicInfo(decoder, &info);
      refuse_cmyk(decoder, info, file.name);
      picture = {.image = sized_image(file, info.xsize, info.ysize,
                                      static_cast<int>(info.num_color_channels)),
                 .orientation = static_cast<int>(info.orientation),
                 .depth_bits = static_cast<int>(info.bits_per_sample),
                 .had_alpha = info.alpha_bits > 0,
                 .was_animated = info.have_animation != JXL_FALSE};
    } else if (status == JXL_DEC_COLOR_ENCODING) {
      if (info.uses_original_profile == JXL_FALSE && !has_enumerated_colour_space(decoder))
        prefer_srgb_output(decoder, info.num_color_channels == 1);
    } else if (status == JXL_DEC_NEED_IMAGE_OUT_BUFFER) {
      const JxlPixelFormat format{info.num_color_channels, JXL_TYPE_UINT8, JXL_NATIVE_ENDIAN, 0};
      samples.assign(sample_count(picture.image), kMissingSample);
      if (JxlDecoderSetImageOutBuffer(decoder, &format, samples.data(), samples.size()) !=
          JXL_DEC_SUCCESS)
        throw_damaged(file.name, "JPEG XL", "its sizes disagree");
    } else if (status == JXL_DEC_FULL_IMAGE) {
      return picture;
    } else {
      const bool cut_off = status == JXL_DEC_NEED_MORE_INPUT;
      if (file.salvage && cut_off && JxlDecoderFlushImage(decoder) == JXL_DEC_SUCCESS)
        return picture;
      throw_damaged(file.name, "JPEG XL", cut_off ? "it ends early" : "libjxl cannot decode it");
    }
  }
}

}  // namespace jdna::images
