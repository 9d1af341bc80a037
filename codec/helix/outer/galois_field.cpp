#include "codec/helix/outer/galois_field.hpp"

#include <array>
#include <mutex>
#include <optional>

namespace jdna::helix {
namespace {

constexpr std::array<std::uint32_t, 9> kPrimitivePolynomials = {
    0x11d, 0x211, 0x409, 0x805, 0x1053, 0x201b, 0x4443, 0x8003, 0x1100b};

}  // namespace

const GaloisField& GaloisField::of(std::size_t bits) {
  static std::array<std::once_flag, kPrimitivePolynomials.size()> built;
  static std::array<std::optional<GaloisField>, kPrimitivePolynomials.size()> fields;
  const std::size_t at = bits - kMinSymbolBits;
  std::call_once(built.at(at), [&] { fields[at].emplace(bits); });
  return *fields[at];
}

GaloisField::GaloisField(std::size_t bits)
    : bits_(bits), order_((1U << bits) - 1), logs_(order_ + 1), powers_(2 * order_ + 1, 1) {
  std::uint32_t power = 1;
  for (std::uint32_t log = 0; log < order_; ++log) {
    logs_[power] = static_cast<Symbol>(log);
    powers_[log] = powers_[log + order_] = static_cast<Symbol>(power);
    power <<= 1;
    if (power > order_) power ^= kPrimitivePolynomials[bits - kMinSymbolBits];
  }
}

}  // namespace jdna::helix
