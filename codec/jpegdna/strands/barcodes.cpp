#include "codec/jpegdna/strands/barcodes.hpp"

#include <algorithm>
#include <array>
#include <vector>

#include "codec/coders/codebook.hpp"

namespace jdna::jpegdna {
namespace {

constexpr std::array<std::string_view, 10> kDigitBarcodes = {
    "AATTC", "AAGAG", "ATAAC", "ACCTG", "TTATG", "TCTCG", "TGCAG", "CCACA", "CGTTG", "GGATC"};

/// The barcodes, then each word of the reference's book that keeps its distance from all before it.
std::vector<std::string> choose_identifier_words() {
  std::vector<std::string> words(kDigitBarcodes.begin(), kDigitBarcodes.end());
  for (std::uint64_t index = 0; words.size() <= kMaxId; ++index) {
    const std::string word = codebook_word(Codebook::kReference, kBarcodeNt, index);
    const auto is_near = [&](const std::string& taken) { return mismatches(word, taken) < 2; };
    if (std::ranges::none_of(words, is_near)) words.push_back(word);
  }
  return words;
}

const std::vector<std::string>& identifier_words() {
  static const std::vector<std::string> kWords = choose_identifier_words();
  return kWords;
}

}  // namespace

int mismatches(std::string_view a, std::string_view b) {
  std::size_t count = std::max(a.size(), b.size());
  for (std::size_t at = 0; at < std::min(a.size(), b.size()); ++at) count -= a[at] == b[at] ? 1 : 0;
  return static_cast<int>(count);
}

std::string to_barcodes(int value, std::size_t digits) {
  std::string bases;
  for (; digits > 0; --digits, value /= 10) {
    bases.insert(0, kDigitBarcodes[static_cast<std::size_t>(value % 10)]);
  }
  return bases;
}

NearestDigit nearest_digit(std::string_view word) {
  const auto distance = [&](std::string_view barcode) { return mismatches(word, barcode); };
  const auto* nearest = std::ranges::min_element(kDigitBarcodes, {}, distance);
  return {static_cast<int>(nearest - kDigitBarcodes.begin()), distance(*nearest)};
}

const std::string& identifier_word(int id) {
  return identifier_words().at(static_cast<std::size_t>(id));
}

std::optional<int> identifier_of(std::string_view word) {
  const std::vector<std::string>& words = identifier_words();
  const auto found = std::ranges::find(words, word);
  if (found == words.end()) return std::nullopt;
  return static_cast<int>(found - words.begin());
}

}  // namespace jdna::jpegdna
