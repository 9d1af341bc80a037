#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <limits>
#include <set>

#include "core/files/input_file.hpp"
#include "workflow/charts/html.hpp"
#include "workflow/report/preview.hpp"
#include "workflow/report/sections.hpp"
#include "workflow/report/wording.hpp"

namespace jdna::report {
namespace {

constexpr std::size_t kMostShownInputs = 12;
constexpr std::size_t kTilesOfAnInput = 8;  // Two rows of four, the original among them.

std::string base64(ByteView bytes) {
  constexpr std::string_view kDigits =
      "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::string text;
  for (std::size_t start = 0; start < bytes.size(); start += 3) {
    const std::size_t size = std::min<std::size_t>(3, bytes.size() - start);
    std::uint32_t bits = 0;
    for (std::size_t at = 0; at < 3; ++at) bits = bits << 8 | (at < size ? bytes[start + at] : 0U);
    for (std::size_t at = 0; at < 4; ++at)
      text += at <= size ? kDigits[bits >> (18 - 6 * at) & 63] : '=';
  }
  return text;
}

std::string tile(std::string_view content_markup, std::string_view heading, std::string_view text) {
  return fmt::format("<figure>{}<figcaption>{}{}</figcaption></figure>\n", content_markup,
                     html_element("b", heading), escape_markup(text));
}

std::string picture_tile(ByteView jpeg, std::string_view heading, std::string_view text) {
  return tile(fmt::format(R"(<img alt="{}" src="data:image/jpeg;base64,{}">)",
                          escape_markup(heading), base64(jpeg)),
              heading, text);
}

class Gallery {
 public:
  explicit Gallery(const Study& study) : study_(study) {
    using enum Factor::Role;
    described_by_ = subjects_of(study) + study.varying({kVariant, kCondition});
    std::set<const RunFolder*> runs;
    for (const Row& row : study.rows) runs.insert(row.run);
    for (const RunFolder* run : runs) {
      std::error_code absent;
      for (const auto& entry :
           std::filesystem::directory_iterator(run->path + "/previews", absent)) {
        previews_.emplace(run, entry.path().stem());
      }
    }
  }

  /// The tiles of one input; empty where none of its rows has a preview.
  [[nodiscard]] std::string tiles(const Rows& rows) const {
    const Rows ranked = distinct_previews(rows);
    if (ranked.empty()) return "";
    const Outcomes outcomes = outcomes_of(rows);
    const std::size_t shown =
        std::min(ranked.size(), kTilesOfAnInput - (outcomes.failed > 0 ? 2 : 1));
    std::string markup = original_tile(*ranked[0]);
    for (std::size_t at = 0; at < shown; ++at) {
      markup +=
          decoded_tile(*ranked[at * (ranked.size() - 1) / std::max<std::size_t>(shown - 1, 1)]);
    }
    if (outcomes.failed == 0) return markup;
    const Row& failure = **std::ranges::find(rows, Status::kFailed, &Row::status);
    return markup + tile(html_element("div", "no picture", "no-picture"),
                         fmt::format("{} of {} failed", count_text(outcomes.failed),
                                     count_text(rows.size())),
                         "such as " + label_of(failure, described_by_ +
                                                            study_.varying({Factor::Role::kRate})));
  }

 private:
  [[nodiscard]] static Bytes preview(const Row& row, std::string_view name) {
    return read_bytes(preview_path(row.run->path, std::string(name)));
  }

  /// By the study's first metric.
  [[nodiscard]] std::optional<double> score_of(const Row& row) const {
    return study_.metrics.empty() ? std::nullopt : row.number(study_.metrics[0]->name);
  }

  /// Higher is better. Without a score, the status decides.
  [[nodiscard]] std::pair<double, bool> merit(const Row& row) const {
    const bool exact = row.status == Status::kExact;
    const std::optional<double> score = score_of(row);
    if (!score) return {std::numeric_limits<double>::lowest(), exact};
    return {study_.metrics[0]->higher_is_better ? *score : -*score, exact};
  }

  /// From best to worst, with one row for each picture that differs.
  [[nodiscard]] Rows distinct_previews(Rows rows) const {
    std::erase_if(rows, [&](const Row* row) {
      return row->status == Status::kFailed ||
             !previews_.contains({row->run, std::string(row->text("point"))});
    });
    std::ranges::stable_sort(rows, std::greater(), [&](const Row* row) { return merit(*row); });
    std::set<std::uint64_t> seen;
    Rows distinct;
    for (const Row* row : rows) {
      if (seen.insert(hash_bytes(preview(*row, row->text("point")))).second)
        distinct.push_back(row);
    }
    return distinct;
  }

  [[nodiscard]] std::string original_tile(const Row& row) const {
    const std::vector<InputFacts>& inputs = row.run->facts.inputs;
    const auto input =
        std::ranges::find(inputs, as_in_run_facts(row.text("input")), &InputFacts::name);
    if (input == inputs.end() || !previews_.contains({row.run, input->hash})) return "";
    return picture_tile(preview(row, input->hash), "Original", "");
  }

  [[nodiscard]] std::string decoded_tile(const Row& row) const {
    std::string heading = row.status == Status::kExact ? "Exact" : "Degraded";
    if (const std::optional<double> score = score_of(row)) {
      const MetricInfo& metric = *study_.metrics[0];
      heading += fmt::format(", {} {:.4g} {}", metric.label, *score, metric.unit);
    }
    std::string text = label_of(row, described_by_);
    if (const std::optional<double> rate = row.number("nt_per_pixel"))
      text += fmt::format(", {:.3g} nt/pixel", *rate);
    return picture_tile(preview(row, row.text("point")), heading, text);
  }

  const Study& study_;
  Factors described_by_;
  std::set<std::pair<const RunFolder*, std::string>> previews_;
};

}  // namespace

Section picture_section(const Study& study, Allowance allowance) {
  const Gallery gallery(study);
  std::string markup;
  std::size_t shown = 0;
  for (const Rows& rows : group_by(study.all_rows(), {&study.input()})) {
    const std::string tiles = gallery.tiles(rows);
    if (tiles.empty()) continue;
    if (shown == kMostShownInputs || !allowance.take(tiles.size())) break;
    ++shown;
    const std::string name = label_of(*rows[0], {&study.input()});
    if (name != kNoInput || study.input().levels.size() > 1) markup += html_element("h4", name);
    markup += fmt::format("<div class=\"pictures\">\n{}</div>\n", tiles);
  }
  if (markup.empty()) return {};
  std::string text =
      "A sample of the decoded pictures, from best to worst. They are previews of at most 384 "
      "pixels a side; a run with --keep has the pictures themselves.";
  if (const std::size_t inputs = study.input().levels.size(); shown < inputs) {
    text += fmt::format(" Shown are {} of {}.", shown, count_text(inputs, "input"));
  }
  return {.title = "Pictures", .markup = html_element("p", text) + markup};
}

}  // namespace jdna::report
