#pragma once
#include <algorithm>
#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "codec/coders/symbol_coder.hpp"
#include "codec/coders/value_coder.hpp"
#include "codec/transforms/coefficients.hpp"

// The Benchmark Codec's syntax for blocks. A block is its DC's difference from the block to its
// left (from 0 at the start of a row), then its AC coefficients in zigzag order as runs of zeros,
// each with the value that ends it.

namespace jdna {

inline constexpr std::size_t kDcSymbols = 11;  ///< The category of a difference.
inline constexpr std::size_t kAcSymbols = 162;
inline constexpr std::size_t kCategoriesPerRun = 10;  ///< An AC symbol is 10 * run + category - 1.
inline constexpr int kMaxAcCategory = 7;
inline constexpr std::size_t kZeroRunSymbol = 160;
inline constexpr std::size_t kEndOfBlockSymbol = 161;

struct BlockSyntax {
  Codebook codebook = Codebook::kReference;
  /// Whether the zero-run symbol covers 16 positions, as in JPEG. The reference's covers 17, and
  /// so drops a coefficient that follows exactly 16, 33 or 50 zeros.
  bool lossless_runs = false;

  [[nodiscard]] std::size_t zero_run_span() const { return lossless_runs ? 16 : 17; }
};

struct SymbolCounts {
  std::array<std::uint64_t, kDcSymbols> dc{};
  std::array<std::uint64_t, kAcSymbols> ac{};

  SymbolCounts& operator+=(const SymbolCounts& other);
  bool operator==(const SymbolCounts&) const = default;
};

/// The reference builds its codes from the whole blocks alone.
struct PlaneCounts {
  SymbolCounts whole;
  SymbolCounts edge;

  [[nodiscard]] SymbolCounts all() const { return SymbolCounts(whole) += edge; }
};

/// Adds the symbols of a row of blocks, of which the first `whole_blocks` are whole.
void count_row_symbols(std::span<const CoefficientBlock> row, std::size_t whole_blocks,
                       BlockSyntax syntax, PlaneCounts& counts);

/// Writes and reads the blocks of one plane, with the codes that `counts` give.
class CoefficientCoder {
 public:
  CoefficientCoder(const SymbolCounts& counts, BlockSyntax syntax);

  [[nodiscard]] const SymbolCoder& dc() const { return dc_; }
  [[nodiscard]] const SymbolCoder& ac() const { return ac_; }

  /// The length of a stream of these symbols, with their values.
  [[nodiscard]] std::uint64_t stream_nt(const SymbolCounts& symbols) const;

  void write_row(std::span<const CoefficientBlock> row, std::string& stream) const;

  /// Reads the block at `at` into one that is all zeros, leaving its DC as a difference, and adds
  /// its symbols to `counts`. Returns its end; nullopt if it breaks the syntax or is cut off.
  [[nodiscard]] std::optional<std::size_t> read_block(std::string_view stream, std::size_t at,
                                                      CoefficientBlock& block,
                                                      SymbolCounts& counts) const;

 private:
  BlockSyntax syntax_;
  const ValueCoder* values_;
  SymbolCoder dc_;
  SymbolCoder ac_;
  std::size_t longest_block_nt_ = 0;
};

/// `value`, or the nearest that a coefficient can hold.
[[nodiscard]] constexpr std::int16_t saturated_coefficient(int value) {
  return static_cast<std::int16_t>(std::clamp(value, INT16_MIN, INT16_MAX));
}

}  // namespace jdna
