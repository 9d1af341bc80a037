#include "workflow/charts/palette.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

namespace jdna::charts {
namespace {

/// A blend of two colours written as 0xRRGGBB.
Fill blended_fill(unsigned from, unsigned to, double share) {
  const auto channel = [&](int shift) {
    return std::lround(std::lerp((from >> shift) & 0xff, (to >> shift) & 0xff, share));
  };
  const long red = channel(16);
  const long green = channel(8);
  const long blue = channel(0);
  const bool dark = 299 * red + 587 * green + 114 * blue < 128'000;
  return {fmt::format("#{:02x}{:02x}{:02x}", red, green, blue), dark ? "#fff" : "#000"};
}

}  // namespace

std::string_view line_colour(std::size_t style) {
  // Without the palette's yellow, which is too faint for a line on white.
  constexpr std::array kColours = {"#0072b2", "#d55e00", "#009e73", "#cc79a7",
                                   "#e69f00", "#56b4e9", "#000000"};
  return kColours[style % kColours.size()];
}

std::string marker_outline(std::size_t style, Spot at, double radius) {
  struct Polygon {
    int corners;
    double turn;  ///< Of the first corner, in steps between corners.
    double size;  ///< Makes all look as heavy as the circle.
  };
  constexpr std::array<Polygon, 6> kShapes = {
      {{}, {4, 0.5, 1.25}, {3, 0, 1.35}, {4, 0, 1.3}, {3, 0.5, 1.35}, {3, 0.25, 1.35}}};
  const Polygon shape = kShapes[style % kShapes.size()];
  if (shape.corners == 0) {
    return move_to({at.x - radius, at.y}) +
           fmt::format("a{0} {0} 0 1 0 {1} 0a{0} {0} 0 1 0 -{1} 0Z", radius, 2 * radius);
  }
  std::string data;
  for (int corner = 0; corner < shape.corners; ++corner) {
    const double angle = 2 * std::numbers::pi * (corner + shape.turn) / shape.corners;
    const Spot spot{at.x + shape.size * radius * std::sin(angle),
                    at.y - shape.size * radius * std::cos(angle)};
    data += corner == 0 ? move_to(spot) : line_to(spot);
  }
  return data + "Z";
}

std::string cross_outline(Spot at, double radius) {
  return segment({at.x - radius, at.y - radius}, {at.x + radius, at.y + radius}) +
         segment({at.x - radius, at.y + radius}, {at.x + radius, at.y - radius});
}

Fill area_fill(std::size_t style) {
  constexpr std::array<unsigned, 8> kColours = {0x0072b2, 0xe69f00, 0x009e73, 0xd55e00,
                                                0x56b4e9, 0xcc79a7, 0xf0e442, 0x444444};
  const bool pale = style / kColours.size() % 2 == 1;
  return blended_fill(kColours[style % kColours.size()], 0xffffff, pale ? 0.6 : 0);
}

Fill ramp_fill(double share) {
  constexpr std::array<unsigned, 9> kStops = {0x440154, 0x472d7b, 0x3b528b, 0x2c728e, 0x21918c,
                                              0x28ae80, 0x5ec962, 0xaddc30, 0xfde725};
  const double position = std::clamp(share, 0.0, 1.0) * (kStops.size() - 1);
  const std::size_t below = std::min(static_cast<std::size_t>(position), kStops.size() - 2);
  return blended_fill(kStops[below], kStops[below + 1], position - static_cast<double>(below));
}

}  // namespace jdna::charts
