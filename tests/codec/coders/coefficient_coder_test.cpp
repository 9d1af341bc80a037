#include "codec/coders/coefficient_coder.hpp"

#include <gtest/gtest.h>

#include "codec/transforms/zigzag.hpp"
#include "core/random.hpp"

namespace jdna {
namespace {

struct CodedRow {
  std::string stream;
  std::vector<CoefficientBlock> read_back;
};

CodedRow code_row(const std::vector<CoefficientBlock>& row, BlockSyntax syntax) {
  PlaneCounts counts;
  count_row_symbols(row, row.size(), syntax, counts);
  const CoefficientCoder coder(counts.whole, syntax);
  CodedRow coded{.read_back = std::vector<CoefficientBlock>(row.size())};
  coder.write_row(row, coded.stream);
  EXPECT_EQ(coder.stream_nt(counts.whole), coded.stream.size());

  SymbolCounts seen;
  std::size_t at = 0;
  std::int16_t dc = 0;
  for (CoefficientBlock& block : coded.read_back) {
    at = coder.read_block(coded.stream, at, block, seen).value();
    dc = block[0] += dc;
  }
  EXPECT_EQ(at, coded.stream.size());
  EXPECT_EQ(seen, counts.whole);
  return coded;
}

TEST(CoefficientCoder, WritesAFlatGrayBlockAsTwoNucleotides) {
  EXPECT_EQ(code_row({CoefficientBlock{}}, {}).stream, "CC");
}

TEST(CoefficientCoder, LosesWhatFollowsExactly16Or33Or50ZerosUnlessLossless) {
  for (std::size_t zeros = 0; zeros < kBlockArea - 1; ++zeros) {
    CoefficientBlock block{};
    block[kZigzagScan[zeros + 1]] = -7;
    const bool lost = zeros == 16 || zeros == 33 || zeros == 50;
    EXPECT_EQ(code_row({block}, {}).read_back[0], lost ? CoefficientBlock{} : block) << zeros;
    EXPECT_EQ(code_row({block}, {.lossless_runs = true}).read_back[0], block) << zeros;
  }
}

TEST(CoefficientCoder, ReadsBackRandomRows) {
  Random random(Seed{}, "coefficient rows");
  for (int round = 0; round < 60; ++round) {
    std::vector<CoefficientBlock> row(1 + random.below(20));
    const double density = random.uniform() * random.uniform();
    for (CoefficientBlock& block : row) {
      for (std::int16_t& value : block) {
        const int magnitude = 1 + static_cast<int>(random.below(7775 >> random.below(12)));
        if (random.chance(density)) value = random.chance(0.5) ? magnitude : -magnitude;
      }
    }
    const Codebook book = round % 2 == 0 ? Codebook::kReference : Codebook::kPaircode;
    EXPECT_EQ(code_row(row, {book, true}).read_back, row);
  }
}

TEST(CoefficientCoder, RefusesABlockThatIsCutOff) {
  const CoefficientBlock block = {300, -20, 0, 4};
  PlaneCounts counts;
  count_row_symbols({&block, 1}, 1, {}, counts);
  const CoefficientCoder coder(counts.whole, {});
  std::string stream;
  coder.write_row({&block, 1}, stream);
  for (std::size_t length = 0; length < stream.size(); ++length) {
    CoefficientBlock read{};
    EXPECT_EQ(coder.read_block(stream.substr(0, length), 0, read, counts.edge), std::nullopt);
  }
}

}  // namespace
}  // namespace jdna
