#pragma once
#include <string>
#include <string_view>

#include "workflow/charts/canvas.hpp"

// Colours that readers with any common colour blindness can tell apart.
namespace jdna::charts {

/// From Okabe and Ito's palette. Colour and marker together repeat after 42 styles.
[[nodiscard]] std::string_view line_colour(std::size_t style);
[[nodiscard]] std::string marker_outline(std::size_t style, Spot at, double radius);
[[nodiscard]] std::string cross_outline(Spot at, double radius);

struct Fill {
  std::string colour;
  std::string_view ink;  ///< For text on top of it.
};

/// Okabe and Ito's colours for areas, and then paler ones.
[[nodiscard]] Fill area_fill(std::size_t style);

/// A share of 0 to 1 on the viridis scale of van der Walt and Smith, which also orders in gray.
[[nodiscard]] Fill ramp_fill(double share);

}  // namespace jdna::charts
