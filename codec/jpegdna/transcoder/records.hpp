#pragma once
#include <optional>
#include <string>

#include "codec/jpegdna/strands/content.hpp"
#include "codec/jpegdna/transcoder/jpeg_parts.hpp"

// A transcoded JPEG's frame and its metadata are a record each, so that the picture can outlive the
// metadata. A record is a zlib stream, after its packed and its unpacked size in four bytes each.
// Every two bytes are one word of the reference's book of 9 nt.

namespace jdna::jpegdna {

inline constexpr std::size_t kMaxMetadataBytes = std::size_t{256} << 20;

[[nodiscard]] std::string write_record(ByteView bytes);

/// Nullopt unless the record is whole, or one edit of its one damaged strand makes it so.
[[nodiscard]] std::optional<Bytes> read_record(const Content& content);

[[nodiscard]] Bytes frame_bytes(const JpegFrame& frame);

/// Nullopt for bytes that describe no frame.
[[nodiscard]] std::optional<JpegFrame> parse_frame(ByteView bytes);

}  // namespace jdna::jpegdna
