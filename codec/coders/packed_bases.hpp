#pragma once
#include <bit>
#include <cstdint>
#include <cstring>
#include <string_view>

namespace jdna {

/// Two bits that tell A, C, G and T apart, straight from their ASCII codes.
[[nodiscard]] constexpr std::size_t ascii_base_bits(char base) {
  return (static_cast<std::size_t>(base) >> 1) & 3;
}

/// The `ascii_base_bits` of up to eight nucleotides from `at` on, the first in the lowest bits, as
/// a key to decoding tables. Zeros stand for what lies past the end.
[[nodiscard]] inline std::size_t peek_bases(std::string_view bases, std::size_t at) {
  static_assert(std::endian::native == std::endian::little);
  std::uint64_t word = 0;
  if (at + sizeof word <= bases.size()) [[likely]] {
    std::memcpy(&word, bases.data() + at, sizeof word);
  } else if (at < bases.size()) {
    std::memcpy(&word, bases.data() + at, bases.size() - at);
  }
  word = (word >> 1) & 0x0303030303030303;
  word = (word | word >> 6) & 0x000f000f000f000f;
  return (word * 0x0001001001001000) >> 48;
}

}  // namespace jdna
