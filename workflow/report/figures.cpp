#include "workflow/report/figures.hpp"

#include <fmt/core.h>

#include "core/files/output_file.hpp"
#include "workflow/charts/html.hpp"
#include "workflow/report/wording.hpp"
#include "workflow/results/folder_claim.hpp"

namespace jdna::report {

Figures::Figures(std::string folder, std::string prefix, std::size_t page_bytes,
                 DistinctNames& names)
    : folder_(std::move(folder)),
      prefix_(std::move(prefix)),
      main_(page_bytes / 2),
      details_(page_bytes / 2),
      names_(names) {
  make_folder(folder_ + "/charts");
}

std::string Figures::add(std::string_view name, const std::string& svg, std::string_view caption) {
  return add_within(main_, name, svg, caption);
}

std::string Figures::add_detail(std::string_view name, const std::string& svg) {
  return add_within(details_, name, svg, "");
}

std::string Figures::add_within(Allowance& allowance, std::string_view name, const std::string& svg,
                                std::string_view caption) {
  const std::string file =
      "charts/" + names_.claim(safe_file_name(prefix_ + " " + std::string(name))) + ".svg";
  write_file(folder_ + "/" + file, svg);
  if (!allowance.take(svg.size())) {
    return fmt::format("<p class=\"note\">To keep this page small: <a href=\"{0}\">{0}</a></p>\n",
                       file);
  }
  return fmt::format(
      "<figure>\n{}<figcaption>{} <a class=\"file\" href=\"{}\">SVG</a></figcaption>"
      "</figure>\n",
      svg, escape_markup(caption), file);
}

std::string side_by_side(std::string_view figures_markup) {
  return fmt::format("<div class=\"figures\">\n{}</div>\n", figures_markup);
}

std::string folded(std::string_view title, std::string_view markup) {
  return fmt::format("<details>{}\n{}</details>\n", html_element("summary", title), markup);
}

std::string short_table(std::vector<std::vector<std::string>> rows, std::string_view caption) {
  constexpr std::size_t kMostRows = 50;
  if (rows.size() <= kMostRows + 1) return html_table(rows, caption);
  const std::string note =
      fmt::format("The first {} of {}.", kMostRows, count_text(rows.size() - 1, "row"));
  rows.resize(kMostRows + 1);
  return html_table(rows, caption) + html_element("p", note, "note");
}

std::string clipped(std::string_view text, std::size_t bytes) {
  if (text.size() <= bytes) return std::string(text);
  while (bytes > 0 && (text[bytes] & 0xc0) == 0x80) --bytes;  // Not inside a UTF-8 character.
  return std::string(text.substr(0, bytes)) + "…";
}

}  // namespace jdna::report
