#include <fmt/core.h>

#include "codec/jpegdna/pool_decoder.hpp"
#include "codec/jpegdna/pool_encoder.hpp"
#include "codec/jpegdna/strands/strand_prior.hpp"
#include "codec/jpegdna/transcoder/jpeg_source.hpp"
#include "codec/jpegdna/transcoder/records.hpp"
#include "core/error.hpp"

namespace jdna::jpegdna {
namespace {

Description describe_jpeg(const JpegParts& parts) {
  const JpegFrame& frame = parts.frame;
  return {.format = {frame.width, frame.height, frame.components.size() > 1, ChromaSampling::k444},
          .frame = write_record(frame_bytes(frame)),
          .metadata = write_record(parts.metadata)};
}

/// Refuses now what could not be given back later.
void check_transcodable(const JpegParts& parts, std::string_view name) {
  constexpr std::string_view kRemedy = "store its bytes with the codec goldman or helix";
  if (parts.metadata.size() > kMaxMetadataBytes) {
    throw DataError(fmt::format("{}: its metadata is past the limit of {} MiB; {}", name,
                                kMaxMetadataBytes >> 20, kRemedy));
  }
  if (!fits_jpeg(parts.planes)) {
    throw DataError(
        fmt::format("{}: it has coefficients that no 8-bit picture gives; {}", name, kRemedy));
  }
}

Encoded transcode(const Source& source, const CodecSettings& settings) {
  const PoolEncoder pool(settings);
  const StoredFile jpeg = jpeg_of(source, settings, [&](ByteView file) {
    const JpegParts parts = split_jpeg(file, source.name);
    const Description description = describe_jpeg(parts);
    return pool.count_strands(description, count_symbols(parts.planes, pool.syntax(description)));
  });
  const JpegParts parts = split_jpeg(jpeg.bytes, source.name);
  check_transcodable(parts, source.name);
  return {pool.write(describe_jpeg(parts), parts.planes), jpeg.bytes.size(), jpeg.quality,
          jpeg.note};
}

}  // namespace
}  // namespace jdna::jpegdna

namespace jdna {

Codec jpegdna_transcode_codec() {
  return {.name = jpegdna::kTranscodeCodecName,
          .check = jpegdna::check_jpeg_codec_settings,
          .encode = jpegdna::transcode,
          .decode = jpegdna::decode_pool,
          .make_prior = jpegdna::make_frame_prior};
}

}  // namespace jdna
