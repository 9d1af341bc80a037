#pragma once
#include <optional>
#include <string>
#include <string_view>

#include "codec/coders/coefficient_coder.hpp"
#include "codec/jpegdna/strands/content.hpp"
#include "codec/transforms/picture_planes.hpp"

namespace jdna::jpegdna {

inline constexpr int kMaxSidePixels = 99'999;
inline constexpr std::size_t kUsualDcCountNt = 7;
inline constexpr std::size_t kUsualAcCountNt = 10;

/// Where a decoder gets the counts behind the Huffman codes. The values are digits of the format.
enum class CountSource { kStrands, kBuiltIn, kFile };

/// What the info strand says.
struct Info {
  bool transcoded = false;  ///< The strands hold a JPEG file's coefficients and its frame.
  Codebook codebook = Codebook::kReference;
  CountSource count_source = CountSource::kStrands;
  PictureFormat format;
  int alpha_thousandths = 0;  ///< 0 where the quantiser has strands of its own.
  std::size_t data_offset_nt = kUsualOffsetNt;
  std::size_t dc_count_nt = kUsualDcCountNt;
  std::size_t ac_count_nt = kUsualAcCountNt;
  int code_fingerprint = 0;  ///< Of the codes, where their counts come from a file.
  /// Over the fields above and the stream. Only extended info has one.
  std::optional<int> checksum;

  [[nodiscard]] BlockSyntax syntax() const { return {codebook, transcoded}; }
};

/// The `code_fingerprint` of the reference's stored counts, which its own info strand implies.
[[nodiscard]] int reference_fingerprint(const PictureFormat& format);

/// `Kind::kInfo` where the reference's one strand can say all this, else `Kind::kExtendedInfo`.
[[nodiscard]] Kind kind_for(const Info& info, const Layout& layout);

[[nodiscard]] std::string write_info(const Info& info, Kind kind);

[[nodiscard]] int info_checksum(Info info, std::string_view stream);

struct ReceivedInfo {
  Info info;
  bool sure = true;  ///< No barcode had more than the one error that can be corrected.
};

/// Reads either revision of the reference's info, or extended info. `has_tables` tells that strands
/// with quantisation tables were seen. Throws DataError with the cause.
[[nodiscard]] ReceivedInfo read_info(const Content& content, Kind kind, bool has_tables);

}  // namespace jdna::jpegdna
