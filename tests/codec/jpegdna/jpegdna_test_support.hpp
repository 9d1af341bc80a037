#pragma once
#include <algorithm>
#include <cmath>
#include <string>

#include "codec/codec.hpp"
#include "codec/jpegdna/pool_decoder.hpp"
#include "codec/jpegdna/strands/strand_format.hpp"
#include "core/random.hpp"

namespace jdna::jpegdna {

/// Waves that bend, with noise of `grain` levels on top: no two blocks are alike.
inline Image wavy_picture(int width, int height, int channels = 3, int grain = 8) {
  Image image{width, height, channels};
  Random random(Seed{}, "wavy picture");
  for (int y = 0; y < height; ++y) {
    for (int x = 0; x < width; ++x) {
      const double noise = grain * (random.uniform() - 0.5);
      for (int channel = 0; channel < channels; ++channel) {
        const double wave = 55 * std::sin(x * x / 1500.0 + y / 37.0 + channel / 2.0);
        const double level = 60 + 130.0 * x / width + wave + noise;
        image.samples.push_back(static_cast<std::uint8_t>(std::clamp(level, 0.0, 255.0)));
      }
    }
  }
  return image;
}

inline CodecSettings at_alpha(double alpha) { return {.codec = {.quality = alpha}}; }

inline Pool pool_of(const Image& image, const CodecSettings& settings = {}) {
  return encode({.name = "picture", .image = image}, settings).strands;
}

/// For strands without primers.
inline Decoded decode_strands(const Pool& pool, const CodecSettings& settings = {}) {
  return decode_pool(as_estimates(pool), settings);
}

inline std::string body_of(const std::string& strand) {
  const Layout layout{strand.size()};
  return strand.substr(layout.head_at(), layout.head_nt()) +
         strand.substr(1, layout.identifier_at() - 1);
}

/// The index of the strand of that kind with that offset.
inline std::size_t index_of(const Pool& pool, Kind kind, std::size_t offset = 0) {
  const auto first = std::ranges::find_if(
      pool, [&](const std::string& strand) { return nearest_kind(body_of(strand)) == kind; });
  return static_cast<std::size_t>(first - pool.begin()) + offset;
}

inline Pool without(Pool pool, std::size_t index) {
  pool.erase(pool.begin() + static_cast<std::ptrdiff_t>(index));
  return pool;
}

inline std::string substituted(std::string bases, std::size_t at) {
  bases.at(at) = kBases[(base_code(bases[at]) + 1) % 4];
  return bases;
}

inline double share_changed(const Image& a, const Image& b) {
  double changed = 0;
  for (std::size_t at = 0; at < a.samples.size(); ++at)
    changed += a.samples[at] != b.samples.at(at);
  return changed / static_cast<double>(a.samples.size());
}

inline double mean_error(const Image& a, const Image& b) {
  double sum = 0;
  for (std::size_t at = 0; at < a.samples.size(); ++at)
    sum += std::abs(a.samples[at] - b.samples.at(at));
  return sum / static_cast<double>(a.samples.size());
}

}  // namespace jdna::jpegdna
