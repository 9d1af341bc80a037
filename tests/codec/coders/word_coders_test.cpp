#include <gmock/gmock.h>
#include <rapidcheck.h>

#include <algorithm>
#include <fstream>
#include <nlohmann/json.hpp>

#include "codec/coders/codebook.hpp"
#include "codec/coders/goldman.hpp"
#include "codec/coders/huffman.hpp"
#include "codec/coders/symbol_coder.hpp"
#include "codec/coders/value_coder.hpp"
#include "tests/support/files.hpp"

namespace jdna {
namespace {

using ::testing::ElementsAre;

nlohmann::json reference_vectors(const std::string& name) {
  return nlohmann::json::parse(std::ifstream(test::data_path("benchmark-codec/" + name)));
}

std::string value_word(Codebook book, int value) {
  std::array<char, ValueCoder::kWriteSlack> word{};
  return {word.data(), ValueCoder::of(book).write(value, word.data())};
}

/// Every word of that length, in the order A < T < C < G, that the three rules allow.
std::vector<std::string> enumerate_reference_book(int length_nt) {
  std::vector<std::string> words;
  for (int number = 0; number < 1 << 2 * length_nt; ++number) {
    std::string word;
    for (int at = length_nt; at-- > 0;) word += "ATCG"[number >> 2 * at & 3];
    const auto has_triple = [&](char base) { return word.find(std::string(3, base)) != word.npos; };
    const auto gc = std::ranges::count(word, 'C') + std::ranges::count(word, 'G');
    if (std::ranges::none_of(kBases, has_triple) && word.back() != word[word.size() - 2] &&
        10 * gc <= 6 * length_nt) {
      words.push_back(word);
    }
  }
  return words;
}

TEST(HuffmanCode, GivesTheTextbookBinaryLengths) {
  // Cormen et al., Introduction to Algorithms, figure 16.3.
  std::vector<std::size_t> lengths;
  for (const Digits& word : huffman_code(std::array<std::uint64_t, 6>{45, 13, 12, 16, 9, 5}, 2)) {
    lengths.push_back(word.size());
  }
  EXPECT_THAT(lengths, ElementsAre(1, 3, 3, 3, 4, 4));
}

TEST(HuffmanCode, GivesALoneSymbolAWord) {
  EXPECT_THAT(huffman_code(std::array<std::uint64_t, 1>{7}, 3), ElementsAre(Digits{0}));
}

TEST(HuffmanCode, IsAPrefixCodeWithShorterWordsForHigherCounts) {
  EXPECT_TRUE(rc::check([] {
    const int arity = *rc::gen::inRange(2, 6);
    const auto counts = *rc::gen::container<std::vector<std::uint64_t>>(
        *rc::gen::inRange(2, 30), rc::gen::inRange<std::uint64_t>(0, 50));
    const std::vector<Digits> words = huffman_code(counts, arity);
    for (std::size_t a = 0; a < words.size(); ++a) {
      RC_ASSERT(std::ranges::max(words[a]) < arity);
      for (std::size_t b = 0; b < words.size(); ++b) {
        RC_ASSERT(a == b || std::ranges::mismatch(words[a], words[b]).in1 != words[a].end());
        RC_ASSERT(counts[a] <= counts[b] || words[a].size() <= words[b].size());
      }
    }
  }));
}

TEST(GoldmanRotation, NeverRepeatsANucleotideAndRefusesARepeat) {
  const Digits trits = {2, 2, 0, 0, 0, 1, 2, 1};
  EXPECT_EQ(goldman_encode(trits), "CGATACGT");
  for (const char previous : kBases) {
    for (std::uint8_t trit = 0; trit < 3; ++trit) {
      EXPECT_EQ(goldman_trit(previous, goldman_base(previous, trit)), trit);
    }
    EXPECT_EQ(goldman_trit(previous, previous), std::nullopt);
    EXPECT_EQ(goldman_trit(previous, 'N'), std::nullopt);
    EXPECT_EQ(goldman_trit('N', previous), std::nullopt);
  }
}

TEST(SymbolCoder, BreaksTiesAsTheReferenceDoes) {
  EXPECT_THAT(SymbolCoder(std::vector<std::uint64_t>(11, 1)).words(),
              ElementsAre("CGA", "CGT", "CGC", "AT", "AC", "AG", "TA", "TC", "TG", "CA", "CT"));
}

TEST(SymbolCoder, HasTheWordsOfTheReferenceVectors) {
  JDNA_NEEDS_DATA();
  const nlohmann::json cases = reference_vectors("huffman.json");
  ASSERT_FALSE(cases.empty());
  for (const nlohmann::json& entry : cases) {
    EXPECT_EQ(SymbolCoder(entry["counts"].get<std::vector<std::uint64_t>>()).words(),
              entry["words"].get<std::vector<std::string>>());
  }
}

TEST(SymbolCoder, ReadsBackWordsOfAnyLength) {
  std::vector<std::uint64_t> counts;
  for (int symbol = 0; symbol < 60; ++symbol) counts.push_back(std::uint64_t{1} << symbol * 2 / 3);
  const SymbolCoder coder(counts);
  EXPECT_GT(coder.words().front().size(), 2 * SymbolCoder::kWriteSlack);
  for (std::size_t symbol = 0; symbol < counts.size(); ++symbol) {
    std::array<char, 64> buffer{};
    const std::string word(buffer.data(), coder.write(symbol, buffer.data()));
    EXPECT_EQ(word, coder.words()[symbol]);
    EXPECT_EQ(coder.read("T" + word + "GG", 1).symbol, symbol);
    EXPECT_EQ(coder.read(word, 0).length_nt, word.size());
  }
  EXPECT_EQ(coder.read("GAT", 0).length_nt, 0);
}

TEST(Codebooks, RankAsPlainEnumerationDoes) {
  for (int length_nt = kMinWordNt; length_nt <= 7; ++length_nt) {
    const std::vector<std::string> words = enumerate_reference_book(length_nt);
    ASSERT_EQ(codebook_size(Codebook::kReference, length_nt), words.size());
    for (std::size_t index = 0; index < words.size(); ++index) {
      ASSERT_EQ(codebook_word(Codebook::kReference, length_nt, index), words[index]);
      ASSERT_EQ(codebook_index(Codebook::kReference, words[index]), index);
    }
  }
}

TEST(Codebooks, HaveThePublishedSizes) {
  const auto sizes = [](Codebook book) {
    std::vector<std::uint64_t> all;
    for (int length_nt = 2; length_nt <= 10; ++length_nt)
      all.push_back(codebook_size(book, length_nt));
    return all;
  };
  EXPECT_THAT(sizes(Codebook::kReference),
              ElementsAre(10, 24, 130, 586, 1776, 7998, 24634, 110660, 464734));
  EXPECT_THAT(sizes(Codebook::kPaircode),
              ElementsAre(10, 40, 100, 400, 1000, 4000, 10000, 40000, 100000));
}

TEST(Codebooks, KnowNoOtherWords) {
  for (const char* word : {"A", "AAAT", "ATCC", "GCGA", "ANT"}) {
    EXPECT_EQ(codebook_index(Codebook::kReference, word), std::nullopt) << word;
  }
  for (const char* word : {"AAT", "ATCG", "ATN"}) {
    EXPECT_EQ(codebook_index(Codebook::kPaircode, word), std::nullopt) << word;
  }
  EXPECT_EQ(codebook_word(Codebook::kPaircode, 5, 4 * 19 + 2), "ACGTC");
}

TEST(ValueCoder, HasBothCategoryTables) {
  const auto limits = [](Codebook book) {
    std::vector<int> all;
    for (int category = 1; category <= ValueCoder::kMaxCategory; ++category) {
      all.push_back(ValueCoder::of(book).largest_magnitude(category));
    }
    return all;
  };
  EXPECT_THAT(limits(Codebook::kReference), ElementsAre(5, 17, 82, 375, 1263, 5262, 17579, 72909));
  EXPECT_THAT(limits(Codebook::kPaircode), ElementsAre(5, 25, 75, 275, 775, 2775, 7775, 27775));
}

TEST(ValueCoder, ReadsBackEveryValue) {
  for (const Codebook book : {Codebook::kReference, Codebook::kPaircode}) {
    const ValueCoder& coder = ValueCoder::of(book);
    const int largest = coder.largest_magnitude(ValueCoder::kMaxCategory);
    for (int value = -largest; value <= largest; ++value) {
      if (value == 0) continue;
      ASSERT_EQ(coder.read(value_word(book, value), 0, coder.category(value)), value);
    }
    EXPECT_EQ(coder.read("CG", 0, 1), 0);
  }
}

TEST(ValueCoder, HasTheWordsOfPublishedStreams) {
  JDNA_NEEDS_DATA();
  const nlohmann::json words = reference_vectors("value_words_observed.json");
  ASSERT_EQ(words.size(), 1011);
  for (const auto& [value, word] : words.items()) {
    EXPECT_EQ(value_word(Codebook::kReference, std::stoi(value)), word.get<std::string>());
  }
}

}  // namespace
}  // namespace jdna
