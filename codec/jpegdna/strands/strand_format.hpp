#pragma once
#include <algorithm>
#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "codec/jpegdna/strands/barcodes.hpp"
#include "core/strand_layout.hpp"

// Between the primers a strand is
//
//   sense | body[75..] | identifier | parity | body[..75] | sense
//
// and its body is a tag, an offset word and one piece of that tag's content.

namespace jdna::jpegdna {

/// In the order in which a pool lists them.
enum class Kind { kInfo, kExtendedInfo, kDcCounts, kAcCounts, kTables, kMetadata, kData };

inline constexpr std::array kKinds = {Kind::kInfo,     Kind::kExtendedInfo, Kind::kDcCounts,
                                      Kind::kAcCounts, Kind::kTables,       Kind::kMetadata,
                                      Kind::kData};

template <class Item>
struct ByKind : std::array<Item, kKinds.size()> {
  Item& operator[](Kind kind) { return this->at(static_cast<std::size_t>(kind)); }
  const Item& operator[](Kind kind) const { return this->at(static_cast<std::size_t>(kind)); }
};

inline constexpr std::size_t kTypeNt = 7;  ///< What all tags have; some go on.
inline constexpr std::size_t kParityNt = 4;
inline constexpr std::size_t kFrameNt = 2 + kBarcodeNt + kParityNt;  ///< All that is not body.
inline constexpr std::size_t kMinInsertNt = 40;
inline constexpr std::size_t kUsualOffsetNt = 8;

[[nodiscard]] std::string_view tag_of(Kind kind);

/// The kind whose tag a body starts with, or comes nearest to.
[[nodiscard]] Kind nearest_kind(std::string_view body);

/// Whether these seven nucleotides start a tag.
[[nodiscard]] bool is_type(std::string_view word);

/// Where the fields lie in the strands of one pool.
struct Layout {
  std::size_t insert_nt = 200;
  std::size_t data_offset_nt = kUsualOffsetNt;

  [[nodiscard]] std::size_t body_nt() const { return insert_nt - kFrameNt; }
  /// The part of the body that is moved behind the parity.
  [[nodiscard]] std::size_t head_nt() const { return std::min<std::size_t>(75, body_nt()); }
  [[nodiscard]] std::size_t head_at() const { return insert_nt - 1 - head_nt(); }
  [[nodiscard]] std::size_t parity_at() const { return head_at() - kParityNt; }
  [[nodiscard]] std::size_t identifier_at() const { return parity_at() - kBarcodeNt; }

  [[nodiscard]] std::size_t offset_nt(Kind kind) const;
  [[nodiscard]] std::size_t piece_nt(Kind kind) const {
    return body_nt() - tag_of(kind).size() - offset_nt(kind);
  }
  [[nodiscard]] std::size_t strands_for(Kind kind, std::size_t content_nt) const {
    return (content_nt + piece_nt(kind) - 1) / piece_nt(kind);
  }
};

/// The counts of A, T, C and G modulo 2, as bits 3 to 0. `bases` holds no other letter.
using Parity = std::uint8_t;
[[nodiscard]] Parity parity_of(std::string_view bases);

/// What a strand's parity field claims.
[[nodiscard]] Parity read_parity(std::string_view field);

/// Whether the parity field of a forward strand without primers agrees with its body.
[[nodiscard]] bool has_right_parity(std::string_view insert);

/// The sense nucleotides, which differ from their neighbours in the primers.
[[nodiscard]] char first_sense(const Primers& primers);
[[nodiscard]] char last_sense(const Primers& primers);

/// The whole strand for a body.
[[nodiscard]] std::string frame_body(std::string_view body, int id, const Primers& primers);

}  // namespace jdna::jpegdna
