#pragma once
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "core/image.hpp"
#include "metrics/kernels/plane.hpp"

namespace jdna::test {

/// Colour waves, an edge and grain, the same for one size.
[[nodiscard]] Image busy_picture(int width, int height);
/// A box and a bar on a plain ground: most of it is exactly flat.
[[nodiscard]] Image drawn_picture(int width, int height);
[[nodiscard]] Image constant_picture(int width, int height, std::uint8_t level);
/// With uniform noise of up to `amplitude`, and a quarter of the rows dimmed.
[[nodiscard]] Image spoilt_picture(Image image, int amplitude);

/// Whole numbers of 0 to 1023.
[[nodiscard]] quality::Plane random_plane(int width, int height, std::uint32_t seed);

[[nodiscard]] std::optional<double> score_of(std::string_view metric, const Image& reference,
                                             const Image& distorted);

/// A model in libvmaf's format whose score is 100 exp(-d^2), d being the distance of the features
/// from those of a perfect still picture.
[[nodiscard]] std::string tiny_vmaf_model();

}  // namespace jdna::test
