#pragma once
#include <string>
#include <string_view>
#include <vector>

// Arguments called `markup` or `css` are taken as they are. All others are text, and are escaped.
namespace jdna {

/// Text that is safe in an element or a quoted attribute of HTML and SVG. Control characters and
/// broken UTF-8, which XML forbids, become U+FFFD.
[[nodiscard]] std::string escape_markup(std::string_view text);

/// html_element("h2", "Rates", "note") gives <h2 class="note">Rates</h2>.
[[nodiscard]] std::string html_element(std::string_view tag, std::string_view text,
                                       std::string_view css_class = "");

/// The first row holds the titles. Columns of numbers are set to the right.
[[nodiscard]] std::string html_table(const std::vector<std::vector<std::string>>& rows,
                                     std::string_view caption = "");

/// A chart or a picture. Figures inside <div class="figures"> stand side by side.
[[nodiscard]] std::string html_figure(std::string_view markup);

/// A whole page that needs no network and prints well. `title` is also its heading. The style sheet
/// knows the classes `figures`, `note` (quiet text) and `warning`.
[[nodiscard]] std::string html_page(std::string_view title, std::string_view body_markup,
                                    std::string_view extra_css = "");

}  // namespace jdna
