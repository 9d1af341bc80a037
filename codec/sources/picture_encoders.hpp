#pragma once
#include "core/image.hpp"

namespace jdna {

// Each makes a whole file with a system library, at a quality from 0 to 100, and throws DataError
// where the library refuses the picture.

/// Baseline, 4:2:0, with optimised Huffman tables. A whole quality means what it does to cjpeg.
[[nodiscard]] Bytes make_jpeg(const Image& image, double quality);
/// The same at 4:4:4.
[[nodiscard]] Bytes make_full_chroma_jpeg(const Image& image, double quality);

/// 4:4:4 at 10 bits, by libaom at speed 6, tuned for SSIM. The 64 quantisers span the qualities.
[[nodiscard]] Bytes make_avif(const Image& image, double quality);

/// The same, made smaller by one of AV1's quantisation matrices, from 14 (slightly) to 0.
[[nodiscard]] Bytes make_trimmed_avif(const Image& image, double quality, int matrix);

/// At effort 7. The quality gives the distance as it does to cjxl, but 100 is still lossy.
[[nodiscard]] Bytes make_jpeg_xl(const Image& image, double quality);
[[nodiscard]] Bytes make_lossless_jpeg_xl(const Image& image);

/// JP2 with the 9/7 wavelet and one layer, cut at a PSNR of 15 + 0.4 x quality decibels.
[[nodiscard]] Bytes make_jpeg_2000(const Image& image, double quality);

}  // namespace jdna
