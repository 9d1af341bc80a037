#pragma once
#include <cstdint>
#include <vector>

namespace jdna::helix {

using Symbol = std::uint16_t;

inline constexpr std::size_t kMinSymbolBits = 8;
inline constexpr std::size_t kMaxSymbolBits = 16;

/// GF(2^m) for m from 8 to 16. Bit k of a symbol is the coefficient of x^k, and x generates it.
class GaloisField {
 public:
  /// Built on first use. Thread-safe.
  [[nodiscard]] static const GaloisField& of(std::size_t bits);

  explicit GaloisField(std::size_t bits);

  [[nodiscard]] std::size_t bits() const { return bits_; }
  /// The number of symbols but 0, modulo which logarithms are taken.
  [[nodiscard]] std::uint32_t order() const { return order_; }

  /// By convention 0 for the symbol 0.
  [[nodiscard]] std::uint32_t log(Symbol symbol) const { return logs_[symbol]; }

  /// `symbol` times the symbol whose logarithm is given, which may be the order itself.
  [[nodiscard]] Symbol scale(Symbol symbol, std::uint32_t log) const {
    return symbol == 0 ? 0 : powers_[logs_[symbol] + log];
  }
  [[nodiscard]] Symbol multiply(Symbol a, Symbol b) const { return b == 0 ? 0 : scale(a, log(b)); }
  [[nodiscard]] Symbol divide(Symbol a, Symbol b) const { return scale(a, order_ - log(b)); }

 private:
  std::size_t bits_;
  std::uint32_t order_;
  std::vector<Symbol> logs_;
  std::vector<Symbol> powers_;
};

}  // namespace jdna::helix
