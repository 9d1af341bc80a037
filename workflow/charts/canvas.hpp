#pragma once
#include <optional>
#include <string>
#include <string_view>

namespace jdna::charts {

inline constexpr std::string_view kInk = "#222";
inline constexpr std::string_view kQuietInk = "#666";
inline constexpr std::string_view kGridInk = "#e4e4e4";
inline constexpr double kSmallFont = 12;
inline constexpr double kAxisFont = 13;

struct Spot {
  double x = 0;
  double y = 0;
};

struct Box {
  double left = 0;
  double top = 0;
  double right = 0;
  double bottom = 0;

  [[nodiscard]] double width() const { return right - left; }
  [[nodiscard]] double height() const { return bottom - top; }
  [[nodiscard]] Spot centre() const { return {(left + right) / 2, (top + bottom) / 2}; }
};

struct Paint {
  std::string_view stroke = "none";
  double stroke_width = 1;
  std::string_view fill = "none";
  double fill_opacity = 1;
};

struct TextStyle {
  double size = kSmallFont;
  std::string_view anchor = "start";  ///< Or "middle" or "end".
  std::string_view colour = kInk;
  bool bold = false;
  double angle = 0;  ///< Clockwise degrees.
  std::optional<double> max_width;
};

/// Pieces of a path's outline.
[[nodiscard]] std::string move_to(Spot spot);
[[nodiscard]] std::string line_to(Spot spot);
[[nodiscard]] std::string segment(Spot from, Spot to);
[[nodiscard]] std::string outline(const Box& box);

/// An SVG drawing whose height is settled last.
class Canvas {
 public:
  /// Starts with the title, if there is one.
  Canvas(double width, std::string_view title);

  [[nodiscard]] double width() const { return width_; }
  /// Where there is room below the title.
  [[nodiscard]] double top() const { return top_; }

  void path(std::string_view data, const Paint& paint, std::string_view tooltip = "");
  /// `at.y` is the middle of the letters' height.
  void text(Spot at, std::string_view words, const TextStyle& style = {});

  /// `description` names the chart for screen readers where it has no title.
  [[nodiscard]] std::string finish(double height, std::string_view description) const;

 private:
  double width_;
  double top_ = 10;
  std::string title_;
  std::string body_;
};

}  // namespace jdna::charts
