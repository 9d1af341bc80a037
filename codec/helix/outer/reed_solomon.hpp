#pragma once
#include <optional>
#include <span>
#include <vector>

#include "codec/helix/outer/galois_field.hpp"

namespace jdna::helix {

/// A Reed-Solomon code with one pattern of erasures. A codeword lists the values of a polynomial
/// at the symbols 0, 1, 2 and so on. Encoding is decoding with all parity erased.
class ReedSolomon {
 public:
  /// `known` has a flag for each point; there can be as many as the field has symbols.
  ReedSolomon(const GaloisField& field, std::span<const std::uint8_t> known);

  /// Replaces the unknown values by those of the lowest polynomial through the known ones, with
  /// the additive Fourier transform of Lin, Chung and Han: time n log n. Thread-safe.
  void fill(std::span<Symbol> values) const;

  /// The known points that are off a polynomial of a degree below `dimension`; or nullopt where
  /// they are more than `most`, or than half of the known points to spare. Time n x their number.
  [[nodiscard]] std::optional<std::vector<std::size_t>> find_errors(std::span<const Symbol> values,
                                                                    std::size_t dimension,
                                                                    std::size_t most) const;

 private:
  void prepare_locator();
  void prepare_basis();
  void to_coefficients(std::span<Symbol> work) const;
  void to_values(std::span<Symbol> work) const;

  const GaloisField& field_;
  std::size_t points_;
  std::vector<std::uint8_t> known_;  ///< Padded with erasures to a power of two.
  /// At each point, the logarithm of the product of its differences from the other erased points.
  std::vector<Symbol> locator_logs_;
  /// The factor of the butterflies that join two halves, at the first point of the upper half.
  std::vector<Symbol> twiddles_;
  /// Logarithms of the factors that turn the basis into one whose derivatives are plain sums.
  std::vector<Symbol> derivative_logs_;
};

}  // namespace jdna::helix
