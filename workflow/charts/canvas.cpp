#include "workflow/charts/canvas.hpp"

#include <fmt/core.h>

#include <cmath>

#include "workflow/charts/html.hpp"
#include "workflow/charts/lettering.hpp"

namespace jdna::charts {
namespace {

/// To a tenth of a pixel, which keeps files small.
double tenths(double pixels) { return std::round(pixels * 10) / 10; }

}  // namespace

std::string move_to(Spot spot) { return fmt::format("M{} {}", tenths(spot.x), tenths(spot.y)); }

std::string line_to(Spot spot) { return fmt::format("L{} {}", tenths(spot.x), tenths(spot.y)); }

std::string segment(Spot from, Spot to) { return move_to(from) + line_to(to); }

std::string outline(const Box& box) {
  return fmt::format("{}H{}V{}H{}Z", move_to({box.left, box.top}), tenths(box.right),
                     tenths(box.bottom), tenths(box.left));
}

Canvas::Canvas(double width, std::string_view title) : width_(width), title_(title) {
  constexpr double kBoldWidening = 1.14;
  for (const std::string& line : wrapped(title, kAxisFont * kBoldWidening, width - 8, 2)) {
    text({4, top_ + 2}, line, {.size = kAxisFont, .bold = true});
    top_ += 17;
  }
  if (!title.empty()) top_ += 4;
}

void Canvas::path(std::string_view data, const Paint& paint, std::string_view tooltip) {
  if (data.empty()) return;
  body_ += fmt::format(R"(<path d="{}" fill="{}")", data, paint.fill);
  if (paint.fill_opacity < 1) body_ += fmt::format(R"( fill-opacity="{}")", paint.fill_opacity);
  if (paint.stroke != "none") {
    body_ += fmt::format(R"( stroke="{}" stroke-width="{}")", paint.stroke, paint.stroke_width);
  }
  body_ += tooltip.empty() ? "/>\n" : ">" + html_element("title", tooltip) + "</path>\n";
}

void Canvas::text(Spot at, std::string_view words, const TextStyle& style) {
  if (words.empty()) return;
  const std::string shown =
      style.max_width ? shortened(words, style.size, *style.max_width) : std::string(words);
  // Drawing programs ignore dominant-baseline, so the baseline is placed here.
  const double baseline = at.y + 0.35 * style.size;
  std::string element = fmt::format(R"(<text x="{}" y="{}")", tenths(at.x), tenths(baseline));
  if (style.size != kSmallFont) element += fmt::format(R"( font-size="{}")", style.size);
  if (style.anchor != "start") element += fmt::format(R"( text-anchor="{}")", style.anchor);
  if (style.colour != kInk) element += fmt::format(R"( fill="{}")", style.colour);
  if (style.bold) element += R"( font-weight="bold")";
  if (style.angle != 0) {
    element +=
        fmt::format(" transform=\"rotate({} {} {})\"", style.angle, tenths(at.x), tenths(at.y));
  }
  element += ">" + escape_markup(shown) + "</text>";
  body_ += shown == words ? element : "<g>" + html_element("title", words) + element + "</g>";
  body_ += '\n';
}

std::string Canvas::finish(double height, std::string_view description) const {
  return fmt::format(
      R"(<svg xmlns="http://www.w3.org/2000/svg" width="{0}" height="{1}" viewBox="0 0 {0} {1}" )"
      R"(role="img" aria-label="{2}" font-family="Helvetica, Arial, 'Liberation Sans', sans-serif" )"
      R"(font-size="{3}" fill="{4}" stroke-linejoin="round">)"
      "\n<rect width=\"{0}\" height=\"{1}\" fill=\"#fff\"/>\n{5}</svg>\n",
      std::ceil(width_), std::ceil(height), escape_markup(title_.empty() ? description : title_),
      kSmallFont, kInk, body_);
}

}  // namespace jdna::charts
