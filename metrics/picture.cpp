#include "metrics/picture.hpp"

#include "metrics/kernels/each_sample.hpp"

namespace jdna::quality {
namespace {

float to_ten_bits(float unit) { return nearest_whole(smaller(larger(unit, 0.0F), 1.0F) * kPeak); }

// The precision and order of these operations matter: the chroma of a gray pixel lands on the tie
// 511.5, and their rounding decides it.
template <int kChannels>
void convert_row(const std::uint8_t* in, float* y, std::int16_t* u, std::int16_t* v, int width) {
  each_sample(width, [=](int x) {
    const float red = static_cast<float>(widened(in[kChannels * x])) / kPeak;
    const float green = static_cast<float>(widened(in[kChannels * x + kChannels / 2])) / kPeak;
    const float blue = static_cast<float>(widened(in[kChannels * x + kChannels - 1])) / kPeak;
    const float luma = (0.2126F * red + 0.7152F * green) + 0.0722F * blue;
    y[x] = to_ten_bits(luma);
    u[x] = static_cast<std::int16_t>(to_ten_bits((blue - luma) / 1.8556F + 0.5F));
    v[x] = static_cast<std::int16_t>(to_ten_bits((red - luma) / 1.5748F + 0.5F));
  });
}

}  // namespace

Picture::Picture(const Image& image)
    : rgb(&image),
      y(image.width, image.height),
      u(image.width, image.height),
      v(image.width, image.height) {
  const auto convert = image.channels == 1 ? convert_row<1> : convert_row<3>;
  const std::ptrdiff_t stride = std::ptrdiff_t{image.width} * image.channels;
  each_band(image.height, [&](int top, int bottom) {
    for (int row = top; row < bottom; ++row) {
      convert(image.samples.data() + row * stride, y.row(row), u.row(row), v.row(row), image.width);
    }
  });
}

}  // namespace jdna::quality
