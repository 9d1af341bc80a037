#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "core/files/csv.hpp"
#include "metrics/bd_rate.hpp"
#include "workflow/charts/html.hpp"
#include "workflow/report/rate_curves.hpp"
#include "workflow/report/wording.hpp"

namespace jdna::report {
namespace {

constexpr std::size_t kMostPictureTables = 20;

using TextTable = std::vector<std::vector<std::string>>;

/// A mean that knows how many of its terms were undefined.
struct BdMean {
  double sum = 0;
  std::size_t defined = 0;
  std::size_t terms = 0;

  void add(std::optional<double> value) {
    sum += value.value_or(0);
    defined += value ? 1 : 0;
    ++terms;
  }
  [[nodiscard]] std::optional<double> value() const {
    return defined > 0 ? std::optional(sum / static_cast<double>(defined)) : std::nullopt;
  }
  [[nodiscard]] std::string text() const {
    return value() ? fmt::format("{:+.1f}{}", *value(), defined < terms ? "*" : "") : "–";
  }
};

/// A point at which any trial failed has no quality, so that no failure is averaged away.
std::vector<RatePoint> bd_points(const std::vector<Rows>& points, const MetricInfo& metric) {
  std::vector<RatePoint> curve;
  for (const Rows& rows : points) {
    const std::optional<double> rate = mean_of(rows, "nt_per_pixel");
    BdMean quality;
    for (const Row* row : rows) quality.add(row->number(metric.name));
    if (rate)
      curve.push_back({*rate, quality.defined == quality.terms ? quality.value() : std::nullopt});
  }
  return curve;
}

std::size_t anchor_curve(const RateCurves& curves, std::string_view wanted) {
  for (const std::string_view name :
       std::array<std::string_view, 3>{wanted, "jpegdna", "goldman"}) {
    for (std::size_t curve = 0; curve < curves.curves.size(); ++curve) {
      if (is_named(curves.curves[curve], curves.named_by, name)) return curve;
    }
  }
  return 0;
}

/// Compares curves with one anchor, and keeps the lines of the CSV file and the reasons for gaps.
class BdComparison {
 public:
  struct Result {
    TextTable pictures;  ///< A row for each, and last the mean.
    BdMean overall;
  };

  BdComparison(const Study& study, const RateCurves& curves, const Rows& anchor, std::string& csv)
      : study_(study),
        curves_(curves),
        anchor_name_(label_of(*anchor[0], curves.named_by)),
        csv_(csv) {
    for (const Rows& rows : group_by(anchor, {&study.input()})) {
      anchor_points_[input_of(rows)] = group_by(rows, curves.along);
    }
    const bool has_ctc_metric = std::ranges::any_of(study.metrics, &MetricInfo::in_ctc);
    for (const MetricInfo* metric : study.metrics)
      in_mean_.push_back(metric->in_ctc || !has_ctc_metric);
  }

  [[nodiscard]] const std::string& anchor_name() const { return anchor_name_; }
  [[nodiscard]] const std::map<std::string, std::size_t>& gaps() const { return gaps_; }
  [[nodiscard]] std::size_t metrics_in_mean() const {
    return static_cast<std::size_t>(std::ranges::count(in_mean_, true));
  }

  Result compare(const Rows& curve) {
    const std::string name = label_of(*curve[0], curves_.named_by);
    experiment_ = curve[0]->text("experiment");
    Result result;
    std::vector<BdMean> of_metric(study_.metrics.size());
    for (const Rows& rows : group_by(curve, {&study_.input()})) {
      const std::string& picture = study_.input().levels[input_of(rows)];
      const std::vector<Rows> points = group_by(rows, curves_.along);
      std::vector<std::string>& cells = result.pictures.emplace_back(1, picture);
      BdMean of_picture;
      for (std::size_t metric = 0; metric < of_metric.size(); ++metric) {
        const MetricInfo& info = *study_.metrics[metric];
        const BdRate rate =
            bd_rate(bd_points(anchor_points_[input_of(rows)], info), bd_points(points, info), info);
        if (!rate.percent) ++gaps_[rate.why_undefined];
        of_metric[metric].add(rate.percent);
        if (in_mean_[metric]) of_picture.add(rate.percent);
        if (in_mean_[metric]) result.overall.add(rate.percent);
        cells.push_back(rate.percent ? fmt::format("{:+.1f}", *rate.percent) : "–");
        add_line({name, picture, std::string(info.name)}, rate.percent,
                 fmt::format("{:.3f}", rate.overlap), rate.why_undefined);
      }
      cells.push_back(of_picture.text());
    }
    std::vector<std::string>& means = result.pictures.emplace_back(1, "Mean");
    for (std::size_t metric = 0; metric < of_metric.size(); ++metric) {
      means.push_back(of_metric[metric].text());
      add_mean_line(name, study_.metrics[metric]->name, of_metric[metric]);
    }
    means.push_back(result.overall.text());
    add_mean_line(name, "mean", result.overall);
    return result;
  }

 private:
  [[nodiscard]] std::size_t input_of(const Rows& rows) const {
    return rows[0]->levels[study_.input().index];
  }

  void add_line(const std::array<std::string, 3>& codec_input_metric, std::optional<double> percent,
                const std::string& overlap, const std::string& note) {
    const auto& [codec, input, metric] = codec_input_metric;
    csv_ += csv_line(
        std::vector<std::string>{experiment_, curves_.condition, anchor_name_, codec, input, metric,
                                 percent ? fmt::format("{:.4f}", *percent) : "", overlap, note});
  }

  void add_mean_line(const std::string& codec, std::string_view metric, const BdMean& mean) {
    add_line({codec, "mean", std::string(metric)}, mean.value(), "",
             mean.defined < mean.terms
                 ? fmt::format("{} of {} are defined", mean.defined, mean.terms)
                 : "");
  }

  const Study& study_;
  const RateCurves& curves_;
  std::string anchor_name_;
  std::string experiment_;  ///< Of the curve in hand, as in results.csv.
  std::string& csv_;
  std::map<std::size_t, std::vector<Rows>> anchor_points_;  ///< By input.
  std::vector<bool> in_mean_;                               ///< By metric.
  std::map<std::string, std::size_t> gaps_;
};

std::vector<std::string> bd_titles(const Study& study, std::string first) {
  std::vector<std::string> titles = {std::move(first)};
  for (const MetricInfo* metric : study.metrics) titles.emplace_back(metric->label);
  titles.emplace_back("Mean");
  return titles;
}

std::string bd_method_text(const BdComparison& comparison) {
  std::string text =
      "Log rate is interpolated over quality by PCHIP, and averaged where the two curves overlap; "
      "MS-SSIM, IW-SSIM and FSIM are taken in decibels. bd_rate.csv has every value with its "
      "overlap.";
  if (comparison.gaps().empty()) return text;
  std::vector<std::string> reasons;
  for (const auto& [reason, count] : comparison.gaps()) {
    reasons.push_back(fmt::format("{} ({})", reason, count_text(count, "value")));
  }
  return text +
         " A dash is undefined, and a mean with * leaves such values out: " + list_text(reasons) +
         ".";
}

}  // namespace

std::string bd_rate_header() {
  return "experiment,condition,anchor,codec,input,metric,bd_rate_percent,overlap,note\n";
}

Section bd_rate_section(const Study& study, const RateCurves& curves, std::string_view anchor,
                        std::string& csv) {
  if (curves.curves.size() < 2) return {};
  const Rows& anchor_rows = curves.curves[anchor_curve(curves, anchor)];
  BdComparison comparison(study, curves, anchor_rows, csv);
  TextTable means = {bd_titles(study, "")};
  std::string details;
  std::vector<std::string> findings;
  for (const Rows& curve : curves.curves) {
    if (&curve == &anchor_rows) continue;
    const std::string name = label_of(*curve[0], curves.named_by);
    auto [table, overall] = comparison.compare(curve);
    means.push_back(table.back());
    means.back().front() = name;
    if (overall.value()) {
      findings.push_back(fmt::format("{:+.1f}% for {}{}", *overall.value(), name,
                                     overall.defined < overall.terms ? " (where defined)" : ""));
    } else {
      findings.push_back("undefined for " + name);
    }
    if (table.size() == 2 || means.size() > kMostPictureTables) continue;
    table.insert(table.begin(), bd_titles(study, "Picture"));
    details += folded(name + ", picture by picture", short_table(table));
  }

  Section section{.title = "BD-rate"};
  section.markup =
      short_table(means, fmt::format("BD-rate against {} (%): the change in nucleotides at equal "
                                     "quality, as a mean over the pictures. Below 0 is better.",
                                     comparison.anchor_name())) +
      html_element("p", bd_method_text(comparison), "note") + details;
  if (!findings.empty()) {
    section.finding =
        fmt::format("Against {}, the BD-rate (mean of {}) is {}.", comparison.anchor_name(),
                    count_text(comparison.metrics_in_mean(), "metric"), list_text(findings));
  }
  return section;
}

}  // namespace jdna::report
