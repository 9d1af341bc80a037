#include <jxl/encode_cxx.h>

#include <atomic>
#include <optional>

#include "codec/sources/picture_encoders.hpp"
#include "core/error.hpp"
#include "core/parallel.hpp"

namespace jdna {
namespace {

void expect_jxl_ok(JxlEncoderStatus status) {
  if (status != JXL_ENC_SUCCESS) throw DataError("libjxl cannot code the picture");
}

/// Runs libjxl's parallel loops on our threads.
JxlParallelRetCode run_jxl_loop(void* /*runner*/, void* state, JxlParallelRunInit start,
                                JxlParallelRunFunction work, std::uint32_t begin,
                                std::uint32_t end) {
  const auto workers = static_cast<std::size_t>(thread_count());
  if (const JxlParallelRetCode failure = start(state, workers); failure != 0) return failure;
  std::atomic<std::uint32_t> next = begin;
  parallel_each(workers, [&](std::size_t worker) {
    for (std::uint32_t item = next++; item < end; item = next++) work(state, item, worker);
  });
  return 0;
}

/// Lossless without a distance.
Bytes write_jpeg_xl(const Image& image, std::optional<double> distance) {
  const JxlEncoderPtr encoder = JxlEncoderMake(nullptr);
  expect_jxl_ok(JxlEncoderSetParallelRunner(encoder.get(), run_jxl_loop, nullptr));
  JxlBasicInfo info;
  JxlEncoderInitBasicInfo(&info);
  info.xsize = static_cast<std::uint32_t>(image.width);
  info.ysize = static_cast<std::uint32_t>(image.height);
  info.num_color_channels = static_cast<std::uint32_t>(image.channels);
  info.uses_original_profile = distance ? JXL_FALSE : JXL_TRUE;
  expect_jxl_ok(JxlEncoderSetBasicInfo(encoder.get(), &info));
  JxlColorEncoding colours;
  JxlColorEncodingSetToSRGB(&colours, image.channels == 1 ? JXL_TRUE : JXL_FALSE);
  expect_jxl_ok(JxlEncoderSetColorEncoding(encoder.get(), &colours));

  JxlEncoderFrameSettings* frame = JxlEncoderFrameSettingsCreate(encoder.get(), nullptr);
  expect_jxl_ok(distance ? JxlEncoderSetFrameDistance(frame, static_cast<float>(*distance))
                         : JxlEncoderSetFrameLossless(frame, JXL_TRUE));
  const JxlPixelFormat layout{info.num_color_channels, JXL_TYPE_UINT8, JXL_NATIVE_ENDIAN, 0};
  expect_jxl_ok(
      JxlEncoderAddImageFrame(frame, &layout, image.samples.data(), image.samples.size()));
  JxlEncoderCloseInput(encoder.get());

  Bytes file;
  JxlEncoderStatus status = JXL_ENC_NEED_MORE_OUTPUT;
  while (status == JXL_ENC_NEED_MORE_OUTPUT) {
    const std::size_t used = file.size();
    file.resize(2 * used + 4096);
    std::uint8_t* next = &file[used];
    std::size_t room = file.size() - used;
    status = JxlEncoderProcessOutput(encoder.get(), &next, &room);
    file.resize(file.size() - room);
  }
  expect_jxl_ok(status);
  return file;
}

}  // namespace

Bytes make_jpeg_xl(const Image& image, double quality) {
  return write_jpeg_xl(image, quality >= 30 ? 0.1 + (100 - quality) * 0.09
                                            : (53 * quality / 3000 - 1.15) * quality + 25);
}

Bytes make_lossless_jpeg_xl(const Image& image) { return write_jpeg_xl(image, std::nullopt); }

}  // namespace jdna
