#include "codec/helix/outer/outer_code.hpp"

#include <gtest/gtest.h>

#include <numeric>

#include "codec/helix/outer/envelope.hpp"
#include "codec/helix/outer/reed_solomon.hpp"
#include "tests/codec/helix/helix_test_support.hpp"

namespace jdna::helix {
namespace {

/// The plain twin of the transform: Horner's rule at the points 0, 1, 2 and so on.
std::vector<Symbol> plain_codeword(const GaloisField& field, std::size_t points,
                                   std::size_t dimension, Random& random) {
  std::vector<Symbol> values(points);
  for (std::size_t term = 0; term < dimension; ++term) {
    const auto coefficient = static_cast<Symbol>(random.below(field.order() + 1));
    for (std::size_t point = 0; point < points; ++point)
      values[point] = field.multiply(values[point], static_cast<Symbol>(point)) ^ coefficient;
  }
  return values;
}

std::vector<std::size_t> shuffled_numbers(std::size_t count, Random& random) {
  std::vector<std::size_t> numbers(count);
  std::iota(numbers.begin(), numbers.end(), 0);
  random.shuffle(numbers);
  return numbers;
}

/// Rows with parity, to which a test does damage.
struct DamagedRows {
  DamagedRows(std::size_t count, std::size_t bits, std::size_t data_rows)
      : file(test_file(data_rows * bits / 8 - 13)),
        data_rows(data_rows),
        rows(count, bits),
        doubts(count) {
    put_envelope(file, rows);
    add_parity(rows, data_rows);
  }

  void spoil(std::size_t row, float doubt) {
    const std::size_t bit = mix64(row) % rows.bits();
    set_bits(rows[row], bit, 1, get_bits(rows[row], bit, 1) ^ 1);
    doubts[row] = doubt;
  }

  bool restores() {
    result = restore_data(rows, data_rows, doubts);
    const auto envelope = open_envelope(rows, data_rows);
    return result.done && envelope && envelope->file == file;
  }

  Bytes file;
  std::size_t data_rows;
  Rows rows;
  std::vector<float> doubts;
  Restoration result;
};

TEST(HelixGaloisField, PowersOfXRunThroughEverySymbol) {
  for (std::size_t bits = kMinSymbolBits; bits <= kMaxSymbolBits; ++bits) {
    const GaloisField& field = GaloisField::of(bits);
    for (std::uint32_t symbol = 1; symbol <= field.order(); ++symbol)
      ASSERT_EQ(field.scale(1, field.log(static_cast<Symbol>(symbol))), symbol) << bits;
  }
  EXPECT_EQ(GaloisField::of(8).multiply(0x80, 2), 0x1d);  // x^8 = x^4 + x^3 + x^2 + 1.
}

TEST(HelixReedSolomon, FillsInWhatHornersRuleGives) {
  Random random = test_random(1);
  for (std::size_t trial = 0; trial < 180; ++trial) {
    const GaloisField& field = GaloisField::of(kMinSymbolBits + trial % 9);
    const std::size_t points = trial < 9 ? 256 : 1 + random.below(256);
    const std::size_t dimension = 1 + random.below(points);
    const std::vector<Symbol> codeword = plain_codeword(field, points, dimension, random);
    std::vector<std::uint8_t> known(points, 0);
    std::fill_n(known.begin(), dimension + random.below(points - dimension + 1), 1);
    random.shuffle(known);
    std::vector<Symbol> values = codeword;
    for (std::size_t point = 0; point < points; ++point) values[point] ^= known[point] ? 0 : 0x5a;
    ReedSolomon(field, known).fill(values);
    ASSERT_EQ(values, codeword) << trial;
  }
}

TEST(HelixReedSolomon, FindsHalfAsManyErrorsAsItHasToSpare) {
  Random random = test_random(2);
  const GaloisField& field = GaloisField::of(15);
  const ReedSolomon code(field, std::vector<std::uint8_t>(100, 1));
  std::vector<Symbol> values = plain_codeword(field, 100, 60, random);
  std::vector<std::size_t> wrong;
  for (std::size_t point = 0; point < 60; point += 3) {
    ASSERT_EQ(code.find_errors(values, 60, 100), wrong);
    values[point] ^= static_cast<Symbol>(1 + random.below(field.order()));
    wrong.push_back(point);
  }
  EXPECT_EQ(code.find_errors(values, 60, 100), wrong);
  EXPECT_EQ(code.find_errors(values, 60, 19), std::nullopt);
  values[99] ^= 1;
  EXPECT_EQ(code.find_errors(values, 60, 100), std::nullopt);
}

TEST(HelixOuterCode, AnyRowsAsManyAsTheDataAreEnough) {
  Random random = test_random(3);
  for (const std::size_t bits : {8, 17, 64, 65, 137, 375}) {
    DamagedRows pool(200, bits, 70);
    const auto order = shuffled_numbers(200, random);
    for (std::size_t lost = 0; lost < 130; ++lost) pool.spoil(order[lost], kMissing);
    EXPECT_TRUE(pool.restores()) << bits;
    pool.spoil(order[130], kMissing);
    EXPECT_FALSE(restore_data(pool.rows, 70, pool.doubts).done);
  }
}

TEST(HelixOuterCode, AWrongRowCostsTwoAndADoubtedOneOnlyOne) {
  Random random = test_random(4);
  const auto order = shuffled_numbers(300, random);
  DamagedRows trusted(300, 250, 200);
  DamagedRows doubted(300, 250, 200);
  for (std::size_t at = 0; at < 70; ++at) trusted.spoil(order[at], at < 40 ? kMissing : 0);
  for (std::size_t at = 0; at < 100; ++at) doubted.spoil(order[at], at < 40 ? kMissing : 1);
  EXPECT_TRUE(trusted.restores());
  EXPECT_EQ(trusted.result.wrong_rows, 30U);
  EXPECT_TRUE(doubted.restores());
}

TEST(HelixOuterCode, RegularLossesSpreadOverTheBlocks) {
  ASSERT_EQ(block_count(4096, 20), 4U);  // Two symbols of 10 bits.
  DamagedRows pool(4096, 20, 2900);
  for (std::size_t row = 0; row < 4096; row += 4) pool.spoil(row, kMissing);
  EXPECT_TRUE(pool.restores());
}

TEST(HelixEnvelope, NoticesEveryWrongBit) {
  const Bytes file = test_file(14);
  Rows rows(3, 64);  // 1 + 8 + 1 + 14 bytes fill them.
  put_envelope(file, rows);
  EXPECT_EQ(open_envelope(rows, 3)->file, file);
  for (std::size_t bit = 0; bit < 192; ++bit) {
    Rows damaged = rows;
    damaged[bit / 64][0] ^= std::uint64_t{1} << bit % 64;
    EXPECT_FALSE(open_envelope(damaged, 3)) << bit;
  }
}

}  // namespace
}  // namespace jdna::helix
