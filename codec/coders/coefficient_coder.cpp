#include "codec/coders/coefficient_coder.hpp"

#include <bit>
#include <vector>

#include "codec/transforms/zigzag.hpp"

namespace jdna {
namespace {

constexpr std::size_t kLongestZeroRun = 15;

/// What an AC symbol says. Category 0 marks those that carry no value.
struct RunAndCategory {
  std::uint8_t run = 0;
  std::uint8_t category = 0;
};

constexpr auto kAcMeanings = [] {
  std::array<RunAndCategory, kAcSymbols> meanings{};
  for (std::size_t symbol = 0; symbol < kZeroRunSymbol; ++symbol) {
    const std::size_t category = symbol % kCategoriesPerRun + 1;
    if (category > kMaxAcCategory) continue;
    meanings[symbol] = {static_cast<std::uint8_t>(symbol / kCategoriesPerRun),
                        static_cast<std::uint8_t>(category)};
  }
  return meanings;
}();

/// Calls `emit(symbol, value)` for each AC symbol of a block; the value is 0 where there is none.
template <class Emit>
void scan_ac_symbols(const CoefficientBlock& block, std::uint64_t mask, std::size_t zero_run_span,
                     const ValueCoder& values, const Emit& emit) {
  std::size_t next = 1;
  for (mask &= ~std::uint64_t{1}; mask != 0; mask &= mask - 1) {
    const auto position = static_cast<std::size_t>(std::countr_zero(mask));
    for (; position > next + kLongestZeroRun; next += zero_run_span) emit(kZeroRunSymbol, 0);
    if (position < next) continue;  // The zero run has swallowed it.
    const int value = block[kZigzagScan[position]];
    const auto category = static_cast<std::size_t>(values.category(value));
    emit((position - next) * kCategoriesPerRun + category - 1, value);
    next = position + 1;
  }
  if (next < kBlockArea) emit(kEndOfBlockSymbol, 0);
}

std::vector<std::uint64_t> masks_of_row(std::span<const CoefficientBlock> row) {
  std::vector<std::uint64_t> masks(row.size());
  zigzag_masks(row, masks);
  return masks;
}

}  // namespace

SymbolCounts& SymbolCounts::operator+=(const SymbolCounts& other) {
  for (std::size_t symbol = 0; symbol < kDcSymbols; ++symbol) dc[symbol] += other.dc[symbol];
  for (std::size_t symbol = 0; symbol < kAcSymbols; ++symbol) ac[symbol] += other.ac[symbol];
  return *this;
}

void count_row_symbols(std::span<const CoefficientBlock> row, std::size_t whole_blocks,
                       BlockSyntax syntax, PlaneCounts& counts) {
  const ValueCoder& values = ValueCoder::of(syntax.codebook);
  const std::vector<std::uint64_t> masks = masks_of_row(row);
  int left_dc = 0;
  for (std::size_t column = 0; column < row.size(); ++column) {
    SymbolCounts& tally = column < whole_blocks ? counts.whole : counts.edge;
    ++tally.dc[static_cast<std::size_t>(values.category(row[column][0] - left_dc))];
    left_dc = row[column][0];
    scan_ac_symbols(row[column], masks[column], syntax.zero_run_span(), values,
                    [&](std::size_t symbol, int) { ++tally.ac[symbol]; });
  }
}

CoefficientCoder::CoefficientCoder(const SymbolCounts& counts, BlockSyntax syntax)
    : syntax_(syntax), values_(&ValueCoder::of(syntax.codebook)), dc_(counts.dc), ac_(counts.ac) {
  const auto longest_nt = [](const SymbolCoder& coder) {
    return std::ranges::max_element(coder.words(), {}, &std::string::size)->size() +
           ValueCoder::word_nt(ValueCoder::kMaxCategory);
  };
  longest_block_nt_ = longest_nt(dc_) + kBlockArea * longest_nt(ac_);
}

std::uint64_t CoefficientCoder::stream_nt(const SymbolCounts& symbols) const {
  std::uint64_t total = 0;
  for (std::size_t symbol = 0; symbol < kDcSymbols; ++symbol) {
    const std::size_t value_nt = ValueCoder::word_nt(static_cast<int>(symbol));
    total += symbols.dc[symbol] * (dc_.words()[symbol].size() + value_nt);
  }
  for (std::size_t symbol = 0; symbol < kAcSymbols; ++symbol) {
    const std::size_t value_nt = ValueCoder::word_nt(kAcMeanings[symbol].category);
    total += symbols.ac[symbol] * (ac_.words()[symbol].size() + value_nt);
  }
  return total;
}

void CoefficientCoder::write_row(std::span<const CoefficientBlock> row, std::string& stream) const {
  const std::vector<std::uint64_t> masks = masks_of_row(row);
  const ValueCoder& values = *values_;
  std::string words(longest_block_nt_ + ValueCoder::kWriteSlack, 'A');
  int left_dc = 0;
  for (std::size_t column = 0; column < row.size(); ++column) {
    const int difference = row[column][0] - left_dc;
    left_dc = row[column][0];
    char* end = dc_.write(static_cast<std::size_t>(values.category(difference)), words.data());
    end = values.write(difference, end);
    scan_ac_symbols(
        row[column], masks[column], syntax_.zero_run_span(), values,
        [&](std::size_t symbol, int value) { end = values.write(value, ac_.write(symbol, end)); });
    stream.append(words.data(), static_cast<std::size_t>(end - words.data()));
  }
}

std::optional<std::size_t> CoefficientCoder::read_block(std::string_view stream, std::size_t at,
                                                        CoefficientBlock& block,
                                                        SymbolCounts& counts) const {
  const auto read_value = [&](int category) {
    const std::size_t start = at;
    at += ValueCoder::word_nt(category);
    return at <= stream.size() ? values_->read(stream, start, category) : 0;
  };

  const SymbolCoder::Match dc = dc_.read(stream, at);
  if (dc.length_nt == 0 || dc.symbol > ValueCoder::kMaxCategory) return std::nullopt;
  at += dc.length_nt;
  ++counts.dc[dc.symbol];
  if (dc.symbol != 0) {
    block[0] = saturated_coefficient(read_value(dc.symbol));
    if (block[0] == 0) return std::nullopt;
  }

  for (std::size_t position = 1; position < kBlockArea;) {
    const SymbolCoder::Match ac = ac_.read(stream, at);
    at += ac.length_nt;
    if (ac.length_nt == 0 || at > stream.size()) return std::nullopt;
    ++counts.ac[ac.symbol];
    if (ac.symbol == kEndOfBlockSymbol) break;
    if (ac.symbol == kZeroRunSymbol) {
      position += syntax_.zero_run_span();
      if (position > kBlockArea) return std::nullopt;
      continue;
    }
    const RunAndCategory meaning = kAcMeanings[ac.symbol];
    position += meaning.run;
    if (meaning.category == 0 || position >= kBlockArea) return std::nullopt;
    const int value = read_value(meaning.category);
    if (value == 0) return std::nullopt;
    block[kZigzagScan[position++]] = static_cast<std::int16_t>(value);
  }
  return at;
}

}  // namespace jdna
