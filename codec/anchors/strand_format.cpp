#include "codec/anchors/strand_format.hpp"

#include <algorithm>

#include "codec/coders/goldman.hpp"

namespace jdna::anchors {
namespace {

constexpr std::size_t kLabelTrits = 5;
constexpr std::size_t kCheckTrits = kTrailerNt - 1;
constexpr std::size_t kCheckModulus = 727;  // The largest prime that six trits hold.

constexpr std::array<std::uint16_t, kCheckModulus - 1> kPowersOfFive = [] {
  std::array<std::uint16_t, kCheckModulus - 1> powers{1};
  for (std::size_t index = 1; index < powers.size(); ++index) {
    powers[index] = static_cast<std::uint16_t>(powers[index - 1] * std::size_t{5} % kCheckModulus);
  }
  return powers;
}();

/// The sum of (rank + 1) x 5^position, modulo 727.
std::size_t check_of(std::string_view bases) {
  std::size_t sum = 0;
  for (std::size_t start = 0; start < bases.size(); start += kPowersOfFive.size()) {
    const std::string_view period = bases.substr(start, kPowersOfFive.size());
    for (std::size_t position = 0; position < period.size(); ++position) {
      sum += (anchor_rank(period[position]) + std::size_t{1}) * kPowersOfFive[position];
    }
  }
  return sum % kCheckModulus;
}

void append_number(std::size_t value, std::size_t trits, std::string& strand) {
  std::array<std::uint8_t, kOffsetTrits.back()> digits{};
  for (std::size_t place = 0; place < trits; ++place, value /= 3) {
    digits[place] = static_cast<std::uint8_t>(value % 3);
  }
  while (trits > 0) strand.push_back(goldman_base(strand.back(), digits[--trits]));
}

std::optional<std::size_t> number_at(std::string_view strand, std::size_t start,
                                     std::size_t trits) {
  std::size_t value = 0;
  for (std::size_t position = start; position < start + trits; ++position) {
    const std::optional<std::uint8_t> trit = goldman_trit(strand[position - 1], strand[position]);
    if (!trit) return std::nullopt;
    value = 3 * value + *trit;
  }
  return value;
}

}  // namespace

std::string begin_strand(const Header& header) {
  std::string strand = "A";
  append_number(static_cast<std::size_t>(header.anchor), 1, strand);
  append_number(header.width, 1, strand);
  append_number(2 * static_cast<std::size_t>(header.id) + (header.is_description ? 1 : 0),
                kLabelTrits, strand);
  append_number(header.offset, kOffsetTrits.at(header.width), strand);
  return strand;
}

void end_strand(std::string& strand) {
  append_number(check_of(strand), kCheckTrits, strand);
  strand.push_back(last_base_after(strand.back()));
}

std::optional<Header> read_header(std::string_view strand) {
  if (strand.size() <= header_nt(0) + kTrailerNt || strand.front() != 'A') return std::nullopt;
  const std::optional<std::size_t> anchor = number_at(strand, kAnchorPosition, 1);
  const std::optional<std::size_t> width = number_at(strand, kWidthPosition, 1);
  if (!anchor || !width || strand.size() <= header_nt(*width) + kTrailerNt) return std::nullopt;
  const std::optional<std::size_t> label = number_at(strand, kWidthPosition + 1, kLabelTrits);
  const std::optional<std::size_t> offset =
      number_at(strand, kWidthPosition + 1 + kLabelTrits, kOffsetTrits[*width]);
  if (!label || !offset || *label / 2 > kMaxAnchorId) return std::nullopt;
  return Header{.anchor = static_cast<Anchor>(*anchor),
                .width = *width,
                .id = static_cast<int>(*label / 2),
                .is_description = *label % 2 == 1,
                .offset = *offset};
}

bool is_intact(std::string_view strand, Anchor anchor) {
  if (strand.size() <= kTrailerNt) return false;
  const std::size_t body_nt = strand.size() - kTrailerNt;
  return strand.back() == last_base_after(strand[strand.size() - 2]) &&
         number_at(strand, body_nt, kCheckTrits) == check_of(strand.substr(0, body_nt)) &&
         (anchor == Anchor::kPaircode || std::ranges::adjacent_find(strand) == strand.end());
}

}  // namespace jdna::anchors
