#include "workflow/charts/html.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "workflow/charts/lettering.hpp"

namespace jdna {
namespace {

constexpr std::string_view kPageStyle = R"css(
body { margin: 0 auto; padding: 1.5rem 1.25rem 4rem; max-width: 62rem; color: #1a1a1a;
  background: #fff; font: 15px/1.5 system-ui, "Helvetica Neue", Arial, sans-serif;
  overflow-wrap: break-word; }
h1 { font-size: 1.7rem; line-height: 1.2; margin: 0.5rem 0 1rem; }
h2 { font-size: 1.25rem; margin: 2.5rem 0 0.75rem; padding-bottom: 0.25rem;
  border-bottom: 1px solid #ccc; }
h3 { font-size: 1.05rem; margin: 1.5rem 0 0.5rem; }
p, li { max-width: 50rem; }
a { color: #0072b2; }
code, pre { font: 13px/1.45 ui-monospace, Menlo, Consolas, monospace; }
pre { padding: 0.75rem; background: #f5f5f5; white-space: pre-wrap; overflow-wrap: anywhere; }
summary { cursor: pointer; margin: 0.5rem 0; }
figure { margin: 1rem 0; }
figure svg, figure img { display: block; max-width: 100%; height: auto; }
figcaption, caption, .note { color: #555; font-size: 0.9rem; }
figcaption { margin-top: 0.25rem; max-width: 50rem; }
.figures { display: grid; gap: 0 1.5rem; align-items: start;
  grid-template-columns: repeat(auto-fill, minmax(min(24rem, 100%), 1fr)); }
.figures > * { min-width: 0; }
.warning { padding: 0.5rem 0.75rem; border-left: 4px solid #d55e00; background: #fdf2ea; }
.table { margin: 1rem 0; overflow-x: auto; }
table { border-collapse: collapse; font-size: 0.9rem; font-variant-numeric: tabular-nums;
  border-top: 2px solid #333; border-bottom: 2px solid #333; }
caption { text-align: left; padding-bottom: 0.35rem; min-width: min(32rem, 80vw); }
th, td { padding: 0.25rem 0.6rem; text-align: left; vertical-align: top; max-width: 28rem; }
th { border-bottom: 1px solid #333; vertical-align: bottom; }
tbody tr:nth-child(even) { background: #f5f5f5; }
.number { text-align: right; }
td.number { white-space: nowrap; }
@page { margin: 15mm; }
@media print {
  body { max-width: none; padding: 0; font-size: 10pt; }
  h1, h2, h3, summary, caption { break-after: avoid; }
  figure, tr { break-inside: avoid; }
  table { font-size: 8pt; }
  th, td { padding: 0.15rem 0.3rem; }
  .table { overflow: visible; }
  .figures { grid-template-columns: 1fr 1fr; }
}
)css";

/// Figures such as "-3.5%" or "12 (9 to 14)", and the dashes that stand for none.
bool reads_as_figure(std::string_view cell) {
  for (const std::string_view sign : {"-", "+", "−", "–", "<", ">"}) {
    if (cell.starts_with(sign)) cell.remove_prefix(sign.size());
  }
  if (cell.empty()) return true;
  const std::string_view first_word = cell.substr(0, cell.find(' '));
  return cell.size() <= 40 && cell[0] >= '0' && cell[0] <= '9' &&
         first_word.find_first_not_of("0123456789.,%e+-/*") == std::string_view::npos;
}

}  // namespace

std::string escape_markup(std::string_view text) {
  std::string escaped;
  escaped.reserve(text.size());
  for (const std::string_view character : charts::printable_characters(text)) {
    constexpr std::string_view kSpecial = "&<>\"'";
    constexpr std::string_view kEntities[] = {"&amp;", "&lt;", "&gt;", "&quot;", "&#39;"};
    const std::size_t special = kSpecial.find(character[0]);
    escaped += special == std::string_view::npos ? character : kEntities[special];
  }
  return escaped;
}

std::string html_element(std::string_view tag, std::string_view text, std::string_view css_class) {
  const std::string attribute =
      css_class.empty() ? "" : fmt::format(" class=\"{}\"", escape_markup(css_class));
  return fmt::format("<{0}{1}>{2}</{0}>", tag, attribute, escape_markup(text));
}

std::string html_table(const std::vector<std::vector<std::string>>& rows,
                       std::string_view caption) {
  if (rows.empty()) return "";
  std::vector<bool> numeric;
  for (std::size_t column = 0; column < rows[0].size(); ++column) {
    numeric.push_back(std::all_of(rows.begin() + 1, rows.end(), [&](const auto& row) {
      return column >= row.size() || reads_as_figure(row[column]);
    }));
  }
  const auto line = [&](const std::vector<std::string>& row, std::string_view tag) {
    std::string markup = "<tr>";
    for (std::size_t column = 0; column < row.size(); ++column) {
      const bool is_number = column < numeric.size() && numeric[column];
      markup += html_element(tag, row[column], is_number ? "number" : "");
    }
    return markup + "</tr>\n";
  };
  std::string markup = "<div class=\"table\"><table>\n";
  if (!caption.empty()) markup += html_element("caption", caption);
  markup += "<thead>" + line(rows[0], "th") + "</thead><tbody>\n";
  for (std::size_t row = 1; row < rows.size(); ++row) markup += line(rows[row], "td");
  return markup + "</tbody></table></div>\n";
}

std::string html_figure(std::string_view markup) {
  return fmt::format("<figure>\n{}</figure>\n", markup);
}

std::string html_page(std::string_view title, std::string_view body_markup,
                      std::string_view extra_css) {
  return fmt::format(R"(<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>{0}</title>
<style>{1}{2}</style>
</head>
<body>
<h1>{0}</h1>
{3}
</body>
</html>
)",
                     escape_markup(title), kPageStyle, extra_css, body_markup);
}

}  // namespace jdna
