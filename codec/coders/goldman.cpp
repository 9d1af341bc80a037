#include "codec/coders/goldman.hpp"

namespace jdna {

std::string goldman_encode(std::span<const std::uint8_t> trits) {
  std::string bases;
  bases.reserve(trits.size());
  char previous = 'G';
  for (const std::uint8_t trit : trits) bases += previous = goldman_base(previous, trit);
  return bases;
}

}  // namespace jdna
