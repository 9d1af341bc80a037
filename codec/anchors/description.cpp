#include "codec/anchors/description.hpp"

#include <libdeflate.h>

namespace jdna::anchors {
namespace {

constexpr std::size_t kFixedFieldBytes = 9;
constexpr std::size_t kDescriptionCheckBytes = 2;
constexpr std::size_t kTritsPerByte = 5;

// Word lengths are sent as moves of a counter that starts at 0.
enum LengthMove : std::uint8_t { kTake = 0, kUp = 1, kDown = 2 };

void append_little_endian(std::uint32_t value, std::size_t size, Bytes& bytes) {
  for (; size > 0; --size, value >>= 8) bytes.push_back(static_cast<std::uint8_t>(value));
}

std::uint32_t little_endian(ByteView bytes) {
  std::uint32_t value = 0;
  for (auto byte = bytes.rbegin(); byte != bytes.rend(); ++byte) value = value << 8 | *byte;
  return value;
}

void append_lengths(const WordLengths& lengths, Bytes& bytes) {
  Digits moves;
  int counter = 0;
  for (const int length : lengths) {
    for (; counter < length; ++counter) moves.push_back(kUp);
    for (; counter > length; --counter) moves.push_back(kDown);
    moves.push_back(kTake);
  }
  for (std::size_t start = 0; start < moves.size(); start += kTritsPerByte) {
    int byte = 0;
    for (std::size_t index = start + kTritsPerByte; index-- > start;) {
      byte = 3 * byte + (index < moves.size() ? moves[index] : 0);
    }
    bytes.push_back(static_cast<std::uint8_t>(byte));
  }
}

/// The number of bytes that the lengths took; nullopt where they run out.
std::optional<std::size_t> read_lengths(ByteView bytes, WordLengths& lengths) {
  std::size_t taken = 0;
  std::uint8_t counter = 0;
  for (std::size_t used = 0; used < bytes.size(); ++used) {
    int moves = bytes[used];
    for (std::size_t trit = 0; trit < kTritsPerByte; ++trit, moves /= 3) {
      if (moves % 3 == kUp) ++counter;
      if (moves % 3 == kDown) --counter;
      if (moves % 3 == kTake) lengths[taken++] = counter;
      if (taken == lengths.size()) return used + 1;
    }
  }
  return std::nullopt;
}

}  // namespace

std::uint32_t crc_of(ByteView bytes) { return libdeflate_crc32(0, bytes.data(), bytes.size()); }

Bytes pack_description(const Description& description, Anchor anchor) {
  Bytes bytes = {kAnchorFormatVersion};
  append_little_endian(description.file_bytes, 4, bytes);
  append_little_endian(description.file_crc, 4, bytes);
  if (anchor == Anchor::kGoldman) append_lengths(description.lengths, bytes);
  append_little_endian(crc_of(bytes), kDescriptionCheckBytes, bytes);
  return bytes;
}

std::optional<Description> unpack_description(ByteView bytes, Anchor anchor) {
  if (bytes.size() < kFixedFieldBytes || bytes[0] != kAnchorFormatVersion) return std::nullopt;
  Description description{.file_bytes = little_endian(bytes.subspan(1, 4)),
                          .file_crc = little_endian(bytes.subspan(5, 4))};
  std::size_t size = kFixedFieldBytes;
  if (anchor == Anchor::kGoldman) {
    const std::optional<std::size_t> used = read_lengths(bytes.subspan(size), description.lengths);
    if (!used) return std::nullopt;
    size += *used;
  }
  if (bytes.size() < size + kDescriptionCheckBytes ||
      little_endian(bytes.subspan(size, kDescriptionCheckBytes)) !=
          (crc_of(bytes.first(size)) & 0xffff)) {
    return std::nullopt;
  }
  return description;
}

}  // namespace jdna::anchors
