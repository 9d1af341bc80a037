#pragma once
#include <array>
#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "codec/transforms/coefficients.hpp"
#include "core/bytes.hpp"

namespace jdna::jpegdna {

struct JpegComponent {
  std::uint8_t id = 0;
  std::uint8_t columns_per_unit = 1;  ///< JPEG's sampling factors, from 1 to 4.
  std::uint8_t rows_per_unit = 1;
  std::uint8_t table = 0;  ///< An index into `JpegFrame::tables`.
  bool operator==(const JpegComponent&) const = default;
};

using JpegTable = std::array<std::uint16_t, kBlockArea>;

/// What is needed to make a picture of a JPEG's coefficients, and to write them as they were.
struct JpegFrame {
  std::uint16_t width = 0;
  std::uint16_t height = 0;
  std::uint8_t colour_space = 0;  ///< 0 unknown, 1 gray, 2 RGB, 3 YCbCr, 4 CMYK, 5 YCCK.
  bool progressive = false;
  bool arithmetic = false;
  std::uint16_t restart_interval = 0;
  std::vector<JpegComponent> components;           ///< One to four.
  std::array<std::optional<JpegTable>, 4> tables;  ///< Only those that a component uses.

  [[nodiscard]] std::vector<PlaneShape> planes() const;
  [[nodiscard]] std::vector<QuantiserSteps> steps() const;
  bool operator==(const JpegFrame&) const = default;
};

/// A JPEG file without its entropy coding.
struct JpegParts {
  JpegFrame frame;
  std::vector<CoefficientPlane> planes;
  /// The APPn and COM segments as they stand in the file, an end-of-image marker, and whatever
  /// followed that. Empty where they are lost.
  Bytes metadata;
  bool operator==(const JpegParts&) const = default;
};

/// Throws DataError, which calls the file `name`, for damage and for what libjpeg cannot read.
[[nodiscard]] JpegParts split_jpeg(ByteView file, std::string_view name);

/// The frame alone, as far as the file's header tells it.
[[nodiscard]] JpegFrame read_jpeg_frame(ByteView file, std::string_view name);

/// A file with these coefficients, tables and metadata, and with optimal Huffman codes.
/// Throws DataError for coefficients that JPEG cannot hold.
[[nodiscard]] Bytes join_jpeg(const JpegParts& parts, std::string_view name);

/// Whether all coefficients are within what 8-bit samples can give. Every mode of JPEG holds those.
[[nodiscard]] bool fits_jpeg(const std::vector<CoefficientPlane>& planes);

/// Cuts off the coefficients that do not fit.
void limit_coefficients(std::vector<CoefficientPlane>& planes);

}  // namespace jdna::jpegdna
