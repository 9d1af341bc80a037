#pragma once
#include <functional>
#include <span>
#include <vector>

#include "codec/transforms/coefficients.hpp"
#include "codec/transforms/sampling.hpp"
#include "core/image.hpp"

// The way between a picture and its planes: colour transform, chroma sampler and DCT. It goes strip
// by strip on all threads, so that no plane of samples is ever held whole.

namespace jdna {

struct PictureFormat {
  int width = 0;
  int height = 0;
  bool colour = true;
  ChromaSampling sampling = ChromaSampling::k422;  ///< Means nothing for gray.

  [[nodiscard]] static PictureFormat of(const Image& image, ChromaSampling sampling) {
    return {image.width, image.height, image.channels == 3, sampling};
  }
  /// Gray alone, or Y, Cb and Cr. Chroma sizes are rounded up.
  [[nodiscard]] std::vector<PlaneShape> planes() const;
};

/// Is given one row of blocks as a strip (see dct.hpp), its edges filled by repeating the last
/// column and row of the plane.
using StripVisitor =
    std::function<void(std::size_t plane, std::size_t block_row, const std::uint8_t* strip)>;

/// Calls `visit` once for each row of blocks of each plane, from several threads at once.
void visit_strips(const Image& image, ChromaSampling sampling, const StripVisitor& visit);

/// `steps` has one table a plane.
[[nodiscard]] std::vector<CoefficientPlane> to_coefficients(const Image& image,
                                                            ChromaSampling sampling,
                                                            std::span<const QuantiserSteps> steps);

[[nodiscard]] Image to_picture(std::span<const CoefficientPlane> planes,
                               std::span<const QuantiserSteps> steps, const PictureFormat& format);

}  // namespace jdna
