#include "codec/coders/goldman.hpp"

namespace jdna {

std::string goldman_encode(std::span<const std::uint8_t> trits, char previous) {
  std::string bases;
  bases.reserve(trits.size());
  for (const std::uint8_t trit : trits) bases += previous = goldman_base(previous, trit);
  return bases;
}

std::optional<std::vector<std::uint8_t>> goldman_decode(std::string_view bases, char previous) {
  std::vector<std::uint8_t> trits;
  trits.reserve(bases.size());
  for (const char base : bases) {
    const std::optional<std::uint8_t> trit = goldman_trit(previous, base);
    if (!trit) return std::nullopt;
    trits.push_back(*trit);
    previous = base;
  }
  return trits;
}

}  // namespace jdna
