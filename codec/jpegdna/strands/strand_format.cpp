#include "codec/jpegdna/strands/strand_format.hpp"

namespace jdna::jpegdna {
namespace {

// The reference's info goes on with the barcode 8, its block size. Extended info has the barcode 2
// there, which differs from it in every place.
constexpr ByKind<std::string_view> kTags = {
    {"AATAATA", "AATAATAATAAC", "ATCCGTCATTC", "ATCCGTCAGAG", "GGTGTTC", "CACTCAG", "TTGAGGA"}};
constexpr std::string_view kReferenceInfoStart = "AATAATACGTTG";

constexpr std::array<std::string_view, 16> kParityFields = {
    "ATAA", "ATAG", "ATCA", "ATCG", "ACTA", "ACAG", "ACGA", "AGCG",
    "GATA", "GATG", "GACA", "GACG", "GCTA", "GCAG", "GCGA", "GCGG"};

}  // namespace

std::string_view tag_of(Kind kind) { return kTags[kind]; }

Kind nearest_kind(std::string_view body) {
  const auto distance = [&](Kind kind) {
    const std::string_view start = kind == Kind::kInfo ? kReferenceInfoStart : kTags[kind];
    return std::pair(mismatches(body.substr(0, kTypeNt), start.substr(0, kTypeNt)),
                     mismatches(body.substr(0, start.size()), start));
  };
  if (body.starts_with(kTags[Kind::kData])) return Kind::kData;
  return std::ranges::min(kKinds, {}, distance);
}

bool is_type(std::string_view word) {
  return std::ranges::any_of(kTags, [&](auto tag) { return tag.substr(0, kTypeNt) == word; });
}

std::size_t Layout::offset_nt(Kind kind) const {
  if (kind == Kind::kInfo) return 0;
  if (kind == Kind::kExtendedInfo) return 3;
  return kind == Kind::kData || kind == Kind::kMetadata ? data_offset_nt : 7;
}

Parity parity_of(std::string_view bases) {
  // The ASCII codes of A, C, G and T are independent over GF(2), so their sum tells all four.
  std::uint8_t sum = 0;
  for (const char base : bases) sum ^= static_cast<std::uint8_t>(base);
  const int t = sum >> 4 & 1;
  const int g = (sum >> 2 & 1) ^ t;
  const int c = (sum >> 1 & 1) ^ g;
  const int a = (sum & 1) ^ c ^ g;
  return static_cast<Parity>(a << 3 | t << 2 | c << 1 | g);
}

Parity read_parity(std::string_view field) {
  int parity = 0;
  for (const char base : field) parity = parity << 1 | (base == 'C' || base == 'G' ? 1 : 0);
  return static_cast<Parity>(parity);
}

bool has_right_parity(std::string_view insert) {
  if (insert.size() < kMinInsertNt) return false;
  const Layout layout{insert.size()};
  return (parity_of(insert.substr(1, layout.identifier_at() - 1)) ^
          parity_of(insert.substr(layout.head_at(), layout.head_nt()))) ==
         read_parity(insert.substr(layout.parity_at(), kParityNt));
}

char first_sense(const Primers& primers) { return primers.forward.ends_with('A') ? 'T' : 'A'; }

char last_sense(const Primers& primers) { return primers.reverse.starts_with('C') ? 'G' : 'C'; }

std::string frame_body(std::string_view body, int id, const Primers& primers) {
  const Layout layout{body.size() + kFrameNt};
  std::string strand;
  strand.reserve(layout.insert_nt + static_cast<std::size_t>(primers.length_nt()));
  strand += primers.forward;
  strand += first_sense(primers);
  strand += body.substr(layout.head_nt());
  strand += identifier_word(id);
  strand += kParityFields[parity_of(body)];
  strand += body.substr(0, layout.head_nt());
  strand += last_sense(primers);
  strand += primers.reverse;
  return strand;
}

}  // namespace jdna::jpegdna
