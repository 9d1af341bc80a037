#include "codec/jpegdna/info.hpp"

#include <fmt/core.h>

#include "core/bytes.hpp"
#include "core/error.hpp"

namespace jdna::jpegdna {
namespace {

constexpr int kReferenceBlockSize = 88;
constexpr int kGrayCountSizes = 11'162;  // The numbers of DC and of AC counts, as five digits.
constexpr int kColourCountSizes = 33'486;
constexpr int kLargestReferenceField = 9999;
constexpr std::size_t kLongestReferenceWordNt = 10;
constexpr std::size_t kReferenceDigits = 27;

constexpr int kExtendedVersion = 1;
constexpr std::size_t kExtendedDigits = 33;
constexpr int kGraySampling = 5;
constexpr std::size_t kShortestWordNt = 7;  // Extended info gives each word length less this.
constexpr std::size_t kLongestWordNt = kShortestWordNt + 9;
constexpr std::size_t kChecksumDigits = 6;
constexpr std::uint64_t kChecksums = 1'000'000;

[[noreturn]] void refuse_damaged_info() {
  throw DataError("the info strand is damaged beyond repair; sequence deeper");
}

/// Reads numbers from barcodes, each corrected to the nearest.
class DigitReader {
 public:
  explicit DigitReader(std::string_view bases) : bases_(bases) {}

  int take(std::size_t digits) {
    int value = 0;
    for (; digits > 0; --digits) {
      const NearestDigit nearest = nearest_digit(peek(1));
      bases_.remove_prefix(peek(1).size());
      value = 10 * value + nearest.digit;
      errors_ += nearest.mismatches;
      sure_ &= nearest.mismatches <= 1;
    }
    return value;
  }

  /// For a field that can have one of two values only. True for the first.
  bool take_either(int first, int second, std::size_t digits) {
    const int to_first = mismatches(peek(digits), to_barcodes(first, digits));
    const int to_second = mismatches(peek(digits), to_barcodes(second, digits));
    bases_.remove_prefix(peek(digits).size());
    if (std::min(to_first, to_second) > static_cast<int>(2 * digits)) refuse_damaged_info();
    return to_first <= to_second;
  }

  /// The mismatches that the next digits would have to be corrected for.
  [[nodiscard]] int errors_ahead(std::size_t digits) const {
    DigitReader ahead(bases_);
    for (; digits > 0; --digits) ahead.take(1);
    return ahead.errors_;
  }

  [[nodiscard]] bool sure() const { return sure_; }

 private:
  [[nodiscard]] std::string_view peek(std::size_t digits) const {
    return bases_.substr(0, digits * kBarcodeNt);
  }

  std::string_view bases_;
  int errors_ = 0;
  bool sure_ = true;
};

std::string length_barcodes(std::size_t length_nt, std::size_t digits) {
  return to_barcodes(static_cast<int>(length_nt), digits);
}

std::string write_reference_info(const Info& info) {
  const PictureFormat& format = info.format;
  const bool sent = info.count_source == CountSource::kStrands;
  return to_barcodes(kReferenceBlockSize, 2) + to_barcodes(format.width, 4) +
         to_barcodes(format.height, 4) +
         to_barcodes(format.colour ? kColourCountSizes : kGrayCountSizes, 5) +
         length_barcodes(info.data_offset_nt, 2) + length_barcodes(sent ? info.dc_count_nt : 0, 2) +
         length_barcodes(sent ? info.ac_count_nt : 0, 2) + to_barcodes(info.alpha_thousandths, 4) +
         (format.colour ? to_barcodes(10 + static_cast<int>(format.sampling), 2)
                        : to_barcodes(0, 1));
}

Info read_reference_info(DigitReader& digits, bool has_tables) {
  Info info;
  digits.take_either(kReferenceBlockSize, kReferenceBlockSize, 2);  // Only checked.
  info.format.width = digits.take(4);
  info.format.height = digits.take(4);
  info.format.colour = digits.take_either(kColourCountSizes, kGrayCountSizes, 5);
  info.data_offset_nt = static_cast<std::size_t>(digits.take(2));
  info.dc_count_nt = static_cast<std::size_t>(digits.take(2));
  info.ac_count_nt = static_cast<std::size_t>(digits.take(2));
  // Revision B has no alpha, so random padding stands where revision A has its last barcodes.
  const int errors_as_revision_a = digits.errors_ahead(info.format.colour ? 6 : 5);
  if (errors_as_revision_a <= (has_tables ? 1 : 6)) info.alpha_thousandths = digits.take(4);
  digits.take(1);  // Colour or gray, which the numbers of counts have told more surely.
  if (info.format.colour) info.format.sampling = static_cast<ChromaSampling>(digits.take(1));
  if (info.format.sampling > ChromaSampling::k444) refuse_damaged_info();
  if (info.dc_count_nt == 0 && info.ac_count_nt == 0) {
    info.count_source = CountSource::kFile;
    info.code_fingerprint = reference_fingerprint(info.format);
    info.dc_count_nt = kUsualDcCountNt;
    info.ac_count_nt = kUsualAcCountNt;
  }
  return info;
}

std::string write_extended_info(const Info& info) {
  const PictureFormat& format = info.format;
  return to_barcodes(kExtendedVersion, 1) + to_barcodes(info.transcoded ? 1 : 0, 1) +
         to_barcodes(static_cast<int>(info.codebook), 1) +
         to_barcodes(static_cast<int>(info.count_source), 1) + to_barcodes(format.width, 5) +
         to_barcodes(format.height, 5) +
         to_barcodes(format.colour ? static_cast<int>(format.sampling) : kGraySampling, 1) +
         to_barcodes(info.alpha_thousandths, 5) +
         length_barcodes(info.data_offset_nt - kShortestWordNt, 1) +
         length_barcodes(info.dc_count_nt - kShortestWordNt, 1) +
         length_barcodes(info.ac_count_nt - kShortestWordNt, 1) +
         to_barcodes(info.code_fingerprint, 4) +
         to_barcodes(info.checksum.value_or(0), kChecksumDigits);
}

Info read_extended_info(DigitReader& digits) {
  const auto take_variant = [&](std::string_view field, int first, int last) {
    const int digit = digits.take(1);
    if (digit >= first && digit <= last) return digit;
    throw DataError(fmt::format(
        "the info strand has {} {}, which this release does not know; it is damaged, or needs a "
        "later release",
        field, digit));
  };
  const auto take_length = [&] {
    return kShortestWordNt + static_cast<std::size_t>(digits.take(1));
  };
  Info info;
  take_variant("version", kExtendedVersion, kExtendedVersion);
  info.transcoded = take_variant("content", 0, 1) == 1;
  info.codebook = static_cast<Codebook>(take_variant("codebook", 0, 1));
  info.count_source = static_cast<CountSource>(take_variant("source of counts", 0, 2));
  info.format.width = digits.take(5);
  info.format.height = digits.take(5);
  const int sampling = take_variant("sampling", 0, kGraySampling);
  info.format.colour = sampling != kGraySampling;
  if (info.format.colour) info.format.sampling = static_cast<ChromaSampling>(sampling);
  info.alpha_thousandths = digits.take(5);
  info.data_offset_nt = take_length();
  info.dc_count_nt = take_length();
  info.ac_count_nt = take_length();
  info.code_fingerprint = digits.take(4);
  info.checksum = digits.take(kChecksumDigits);
  return info;
}

/// The content, with each damaged piece replaced by the repair that best fits the barcodes.
std::string best_fitting_info(Content content, std::size_t digits) {
  for (const auto& damaged : content.remains) {
    int fewest = DigitReader(content.bases).errors_ahead(digits);
    for (const std::string& repair : content.repairs(damaged.first)) {
      std::string bases = content.bases_with(damaged.first, repair);
      const int errors = DigitReader(bases).errors_ahead(digits);
      if (errors >= fewest) continue;
      fewest = errors;
      content.bases = std::move(bases);
    }
  }
  return content.bases;
}

}  // namespace

int reference_fingerprint(const PictureFormat& format) { return format.colour ? 6276 : 9935; }

Kind kind_for(const Info& info, const Layout& layout) {
  const PictureFormat& format = info.format;
  const bool has_reference_counts = info.count_source == CountSource::kFile &&
                                    info.code_fingerprint == reference_fingerprint(format) &&
                                    (!format.colour || format.sampling == ChromaSampling::k422);
  const bool fits =
      !info.transcoded && info.codebook == Codebook::kReference &&
      (info.count_source == CountSource::kStrands || has_reference_counts) &&
      std::max({format.width, format.height, info.alpha_thousandths}) <= kLargestReferenceField &&
      std::max({info.data_offset_nt, info.dc_count_nt, info.ac_count_nt}) <=
          kLongestReferenceWordNt &&
      layout.piece_nt(Kind::kInfo) >= kReferenceDigits * kBarcodeNt;
  return fits ? Kind::kInfo : Kind::kExtendedInfo;
}

std::string write_info(const Info& info, Kind kind) {
  return kind == Kind::kInfo ? write_reference_info(info) : write_extended_info(info);
}

int info_checksum(Info info, std::string_view stream) {
  info.checksum.reset();
  return static_cast<int>(hash_text(stream, hash_text(write_extended_info(info))) % kChecksums);
}

ReceivedInfo read_info(const Content& content, Kind kind, bool has_tables) {
  const bool extended = kind == Kind::kExtendedInfo;
  const std::size_t needed_nt = extended ? kExtendedDigits * kBarcodeNt : 1;
  if (content.worst_state(0, needed_nt) == PieceState::kMissing) {
    throw DataError("an info strand is missing, and with it the picture's size; sequence deeper");
  }
  const std::string bases =
      best_fitting_info(content, extended ? kExtendedDigits : kReferenceDigits);
  DigitReader digits(bases);
  const Info info = extended ? read_extended_info(digits) : read_reference_info(digits, has_tables);

  const auto [shortest_nt, longest_nt] =
      std::minmax({info.data_offset_nt, info.dc_count_nt, info.ac_count_nt});
  if (info.format.width == 0 || info.format.height == 0 || shortest_nt < kMinWordNt ||
      longest_nt > kLongestWordNt) {
    refuse_damaged_info();
  }
  return {info, digits.sure()};
}

}  // namespace jdna::jpegdna
