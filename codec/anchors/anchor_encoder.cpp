#include <fmt/core.h>

#include <algorithm>

#include "codec/anchors/byte_anchor.hpp"
#include "codec/anchors/description.hpp"
#include "codec/anchors/strand_format.hpp"
#include "codec/sources/stored_file.hpp"
#include "core/error.hpp"
#include "core/images/image_file.hpp"
#include "core/parallel.hpp"
#include "core/random.hpp"

namespace jdna::anchors {
namespace {

/// Leaves a word of six trits beside the widest header.
constexpr int kMinInsertNt = header_nt(kOffsetTrits.size() - 1) + 6 + kTrailerNt;

/// Bytes cut into strands, each of which holds as many whole words as fit.
class Stream {
 public:
  Stream(ByteView bytes, ByteCode code, Header header, std::size_t insert_nt)
      : bytes_(bytes), code_(std::move(code)), header_(header), body_nt_(insert_nt - kTrailerNt) {
    const std::size_t payload_nt = body_nt_ - header_nt(header.width);
    std::size_t room = 0;
    for (std::size_t offset = 0; offset < bytes.size(); ++offset) {
      const std::size_t word_nt = code_.word_nt(bytes[offset]);
      if (word_nt > room) {
        starts_.push_back(offset);
        room = payload_nt;
      }
      room -= word_nt;
    }
  }

  [[nodiscard]] std::size_t strands() const { return starts_.size(); }

  void append_to(Pool& pool, const Primers& primers) const {
    const std::size_t first = pool.size();
    pool.resize(first + strands());
    parallel_ranges(strands(), 1024, [&](std::size_t begin, std::size_t end) {
      for (std::size_t index = begin; index < end; ++index) {
        const std::string insert = insert_from(starts_[index]);
        std::string& strand = pool[first + index];
        strand.reserve(insert.size() + static_cast<std::size_t>(primers.length_nt()));
        strand.append(primers.forward).append(insert).append(primers.reverse);
      }
    });
  }

 private:
  /// The word that does not fit is cut short, which fills the payload and is never taken for a
  /// byte. Past the last byte come the words of arbitrary ones.
  [[nodiscard]] std::string insert_from(std::size_t offset) const {
    Header header = header_;
    header.offset = offset;
    std::string strand = begin_strand(header);
    strand.reserve(body_nt_ + kMaxHuffmanWordNt);
    for (; strand.size() < body_nt_; ++offset) {
      if (offset < bytes_.size()) {
        code_.write(bytes_[offset], strand);
      } else {
        ByteCode::fixed(header.anchor).write(static_cast<std::uint8_t>(mix64(offset)), strand);
      }
    }
    strand.resize(body_nt_);
    end_strand(strand);
    return strand;
  }

  ByteView bytes_;
  ByteCode code_;
  Header header_;
  std::size_t body_nt_;
  std::vector<std::size_t> starts_;
};

/// The description's stream, and the file's. `description_bytes` receives what the first points to.
std::array<Stream, 2> plan_streams(Anchor anchor, ByteView file, const CodecSettings& settings,
                                   Bytes& description_bytes) {
  const auto insert_nt = static_cast<std::size_t>(settings.strand.insert_nt());
  const int id = settings.codec.id.value_or(0);
  const auto width = static_cast<std::size_t>(
      std::ranges::lower_bound(kMaxStreamBytes, file.size()) - kMaxStreamBytes.begin());
  Description description{.file_bytes = static_cast<std::uint32_t>(file.size()),
                          .file_crc = crc_of(file)};
  const ByteCode& fixed = ByteCode::fixed(anchor);
  std::optional<ByteCode> huffman;
  if (anchor == Anchor::kGoldman) {
    description.lengths =
        huffman_lengths(file, static_cast<int>(insert_nt - header_nt(width) - kTrailerNt));
    huffman = ByteCode::canonical(description.lengths);
  }
  description_bytes = pack_description(description, anchor);
  return {Stream(description_bytes, fixed, {anchor, 0, id, true}, insert_nt),
          Stream(file, huffman.value_or(fixed), {anchor, width, id, false}, insert_nt)};
}

/// JPEG for an uncompressed picture, and raw for all else.
SourceFormat anchor_format(const Source& source, const CodecOptions& options) {
  const std::optional<ImageFormat> format = image_format(source.file);
  const bool uncompressed = format == ImageFormat::kPng || format == ImageFormat::kPnm;
  const bool wants_picture = source.image || options.quality || options.rate_nt_per_pixel;
  return uncompressed && wants_picture && options.source != SourceFormat::kRaw ? SourceFormat::kJpeg
                                                                               : SourceFormat::kRaw;
}

}  // namespace

void check_anchor(const CodecSettings& settings) {
  const CodecOptions& options = settings.codec;
  check_source_quality(options);
  if (options.id.value_or(0) < 0 || options.id.value_or(0) > kMaxAnchorId) {
    throw ConfigError(fmt::format("codec.id is {}, but for {} it runs from 0 to {}", *options.id,
                                  options.name, kMaxAnchorId));
  }
  if (settings.strand.insert_nt() < kMinInsertNt) {
    throw ConfigError(fmt::format(
        "strand.length_nt is {}, too short for {}; with these primers it needs {} or more",
        settings.strand.length_nt, options.name,
        kMinInsertNt + settings.strand.primers.length_nt()));
  }
}

Encoded encode_anchor(Anchor anchor, const Source& source, const CodecSettings& settings) {
  const auto pool_nt = [&](ByteView file) {
    Bytes description;
    const auto [head, body] = plan_streams(anchor, file, settings, description);
    return static_cast<double>(head.strands() + body.strands()) * settings.strand.length_nt;
  };
  const StoredFile file = stored_file_for(source, anchor_format(source, settings.codec),
                                          settings.codec, pool_nt, /*whole_qualities=*/true);
  if (file.bytes.size() > kMaxStreamBytes.back()) {
    throw DataError(fmt::format("{}: {} bytes, but {} holds at most {}; split the file",
                                source.name, file.bytes.size(), settings.codec.name,
                                kMaxStreamBytes.back()));
  }

  Encoded encoded{.stored_bytes = file.bytes.size(), .quality = file.quality, .note = file.note};
  Bytes description;
  for (const Stream& stream : plan_streams(anchor, file.bytes, settings, description)) {
    stream.append_to(encoded.strands, settings.strand.primers);
  }
  return encoded;
}

}  // namespace jdna::anchors
