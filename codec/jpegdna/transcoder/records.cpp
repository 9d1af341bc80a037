#include "codec/jpegdna/transcoder/records.hpp"

#include <zlib.h>

#include <new>

#include "codec/coders/codebook.hpp"

namespace jdna::jpegdna {
namespace {

constexpr std::size_t kRecordWordNt = 9;
constexpr std::size_t kRecordHeaderBytes = 8;
constexpr std::size_t kMostInflation = 1032;  // The limit of the deflate format.
/// Repairs are tried on records up to this size, which takes a few milliseconds.
constexpr std::size_t kRepairableRecordNt = 50'000;
/// The components of each colour space; one that is unknown may have any number.
constexpr std::array<std::size_t, 6> kComponentsOfColourSpace = {0, 1, 3, 3, 4, 4};

void append_number(Bytes& bytes, std::size_t value, int width) {
  while (width-- > 0) bytes.push_back(static_cast<std::uint8_t>(value >> 8 * width));
}

/// Reads big-endian numbers; past the end they are 0.
class NumberReader {
 public:
  explicit NumberReader(ByteView bytes) : bytes_(bytes) {}

  template <class Number>
  Number take() {
    Number value = 0;
    for (std::size_t left = sizeof(Number); left > 0; --left, ++at_) {
      value = static_cast<Number>(value << 8 | (at_ < bytes_.size() ? bytes_[at_] : 0));
    }
    return value;
  }

  [[nodiscard]] bool is_at_end() const { return at_ == bytes_.size(); }

 private:
  ByteView bytes_;
  std::size_t at_ = 0;
};

std::optional<Bytes> record_bytes(std::string_view bases, std::size_t count) {
  if ((count + 1) / 2 * kRecordWordNt > bases.size()) return std::nullopt;
  Bytes bytes;
  for (; bytes.size() < count; bases.remove_prefix(kRecordWordNt)) {
    const auto pair = codebook_index(Codebook::kReference, bases.substr(0, kRecordWordNt));
    if (!pair || *pair > UINT16_MAX) return std::nullopt;
    append_number(bytes, *pair, 2);
  }
  return bytes;
}

std::optional<Bytes> unpack_record(std::string_view bases) {
  const std::optional<Bytes> header = record_bytes(bases, kRecordHeaderBytes);
  if (!header) return std::nullopt;
  NumberReader numbers(*header);
  const std::size_t packed_size = numbers.take<std::uint32_t>();
  const std::size_t size = numbers.take<std::uint32_t>();
  if (size > std::min(kMaxMetadataBytes, packed_size * kMostInflation)) return std::nullopt;
  const std::optional<Bytes> packed = record_bytes(bases, kRecordHeaderBytes + packed_size);
  if (!packed) return std::nullopt;
  Bytes bytes(size);
  uLongf written = size;
  const int status =
      uncompress(bytes.data(), &written, packed->data() + kRecordHeaderBytes, packed_size);
  if (status != Z_OK || written != size) return std::nullopt;
  return bytes;
}

}  // namespace

std::string write_record(ByteView bytes) {
  uLongf packed_size = compressBound(bytes.size());
  Bytes packed(packed_size);
  if (compress2(packed.data(), &packed_size, bytes.data(), bytes.size(), Z_BEST_COMPRESSION) !=
      Z_OK) {
    throw std::bad_alloc();
  }
  Bytes record;
  append_number(record, packed_size, 4);
  append_number(record, bytes.size(), 4);
  packed.resize(packed_size);
  record.insert(record.end(), packed.begin(), packed.end());

  std::string bases;
  NumberReader pairs(record);
  for (std::size_t done = 0; done < record.size(); done += 2) {
    bases += codebook_word(Codebook::kReference, kRecordWordNt, pairs.take<std::uint16_t>());
  }
  return bases;
}

std::optional<Bytes> read_record(const Content& content) {
  std::optional<Bytes> bytes = unpack_record(content.bases);
  if (bytes || content.remains.size() != 1 || content.bases.size() > kRepairableRecordNt) {
    return bytes;
  }
  const std::size_t piece = content.remains.begin()->first;
  for (const std::string& repair : content.repairs(piece)) {
    bytes = unpack_record(content.bases_with(piece, repair));
    if (bytes) break;
  }
  return bytes;
}

Bytes frame_bytes(const JpegFrame& frame) {
  Bytes bytes;
  for (const std::uint16_t number : {frame.width, frame.height, frame.restart_interval}) {
    append_number(bytes, number, 2);
  }
  bytes.push_back(frame.colour_space);
  append_number(bytes, (frame.progressive ? 1U : 0U) | (frame.arithmetic ? 2U : 0U), 1);
  append_number(bytes, frame.components.size(), 1);
  for (const JpegComponent& component : frame.components) {
    bytes.insert(bytes.end(), {component.id, component.columns_per_unit, component.rows_per_unit,
                               component.table});
  }
  for (const std::optional<JpegTable>& table : frame.tables) {
    if (!table) continue;
    for (const std::uint16_t step : *table) append_number(bytes, step, 2);
  }
  return bytes;
}

std::optional<JpegFrame> parse_frame(ByteView bytes) {
  NumberReader numbers(bytes);
  JpegFrame frame;
  frame.width = numbers.take<std::uint16_t>();
  frame.height = numbers.take<std::uint16_t>();
  frame.restart_interval = numbers.take<std::uint16_t>();
  frame.colour_space = numbers.take<std::uint8_t>();
  const auto modes = numbers.take<std::uint8_t>();
  frame.progressive = (modes & 1) != 0;
  frame.arithmetic = (modes & 2) != 0;
  frame.components.resize(numbers.take<std::uint8_t>());
  const auto is_one_to_four = [](std::size_t number) { return number >= 1 && number <= 4; };
  if (frame.width == 0 || frame.height == 0 || !is_one_to_four(frame.components.size()) ||
      frame.colour_space >= kComponentsOfColourSpace.size() ||
      (frame.colour_space != 0 &&
       kComponentsOfColourSpace[frame.colour_space] != frame.components.size())) {
    return std::nullopt;
  }
  for (JpegComponent& component : frame.components) {
    component = {numbers.take<std::uint8_t>(), numbers.take<std::uint8_t>(),
                 numbers.take<std::uint8_t>(), numbers.take<std::uint8_t>()};
    if (!is_one_to_four(component.columns_per_unit) || !is_one_to_four(component.rows_per_unit) ||
        component.table >= frame.tables.size()) {
      return std::nullopt;
    }
    frame.tables[component.table].emplace();
  }
  for (std::optional<JpegTable>& table : frame.tables) {
    if (!table) continue;
    for (std::uint16_t& step : *table) step = numbers.take<std::uint16_t>();
  }
  if (!numbers.is_at_end()) return std::nullopt;
  return frame;
}

}  // namespace jdna::jpegdna
