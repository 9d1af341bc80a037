#pragma once
#include <string>
#include <string_view>
#include <vector>

#include "workflow/report/file_names.hpp"

namespace jdna::report {

/// The bytes of the page that one kind of content may still take.
class Allowance {
 public:
  explicit Allowance(std::size_t bytes) : left_(bytes) {}

  /// False, and nothing is taken, where they do not fit.
  [[nodiscard]] bool take(std::size_t bytes) {
    const bool fits = bytes <= left_;
    if (fits) left_ -= bytes;
    return fits;
  }

 private:
  std::size_t left_;
};

/// Writes charts into charts/ and gives their markup for the page.
class Figures {
 public:
  /// File names start with `prefix`. Charts beyond `page_bytes` are only linked.
  Figures(std::string folder, std::string prefix, std::size_t page_bytes, DistinctNames& names);

  /// A chart with its caption, which links to its file.
  [[nodiscard]] std::string add(std::string_view name, const std::string& svg,
                                std::string_view caption = "");

  /// The same for a chart of which there may be hundreds. These cannot crowd out the others.
  [[nodiscard]] std::string add_detail(std::string_view name, const std::string& svg);

 private:
  std::string add_within(Allowance& allowance, std::string_view name, const std::string& svg,
                         std::string_view caption);

  std::string folder_;
  std::string prefix_;
  Allowance main_;
  Allowance details_;
  DistinctNames& names_;
};

[[nodiscard]] std::string side_by_side(std::string_view figures_markup);

/// Folded away until it is clicked.
[[nodiscard]] std::string folded(std::string_view title, std::string_view markup);

/// A table of at most 50 rows below its titles, with a note of any that were left out.
[[nodiscard]] std::string short_table(std::vector<std::vector<std::string>> rows,
                                      std::string_view caption = "");

/// At most `bytes` of a text, and an ellipsis where it was longer.
[[nodiscard]] std::string clipped(std::string_view text, std::size_t bytes);

}  // namespace jdna::report
