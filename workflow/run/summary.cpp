#include "workflow/run/summary.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <nlohmann/json.hpp>

#include "core/log.hpp"
#include "core/parallel.hpp"
#include "core/text.hpp"
#include "workflow/output/counted.hpp"
#include "workflow/output/text_table.hpp"

namespace jdna {
namespace {

constexpr std::array<const char*, 3> kSummaryStatuses{"exact", "degraded", "failed"};

struct FigureSpan {
  std::optional<double> low;
  std::optional<double> high;

  void add(std::string_view cell) {
    const std::optional<double> value = parse_number(cell);
    if (!value) return;
    low = std::min(low.value_or(*value), *value);
    high = std::max(high.value_or(*value), *value);
  }

  [[nodiscard]] std::string text(int decimals) const {
    if (!low) return "";
    const std::string from = fmt::format("{:.{}f}", *low, decimals);
    const std::string to = fmt::format("{:.{}f}", *high, decimals);
    return from == to ? from : from + '-' + to;
  }
};

struct SummaryLine {
  std::pair<std::string, std::string> experiment_and_codec;
  std::uint64_t points = 0;
  std::array<std::uint64_t, kSummaryStatuses.size()> by_status{};
  FigureSpan rate;
  FigureSpan psnr;
};

std::vector<SummaryLine> summary_lines(const Table& results) {
  const auto column = [&results](std::string_view name) { return results.find(name).value_or(0); };
  const std::size_t experiment = column("experiment");
  const std::size_t codec = column("codec");
  const std::size_t status = column("status");
  const std::size_t rate = column("nt_per_pixel");
  const std::size_t psnr = column("psnr_y");
  std::vector<SummaryLine> lines;
  for (std::size_t row = 0; row < results.rows(); ++row) {
    const std::pair<std::string, std::string> key(results.cell(row, experiment),
                                                  results.cell(row, codec));
    const auto found = std::ranges::find(lines, key, &SummaryLine::experiment_and_codec);
    SummaryLine& line = found == lines.end() ? lines.emplace_back(SummaryLine{key}) : *found;
    ++line.points;
    for (std::size_t at = 0; at < kSummaryStatuses.size(); ++at)
      line.by_status[at] += results.cell(row, status) == kSummaryStatuses[at] ? 1 : 0;
    line.rate.add(results.cell(row, rate));
    line.psnr.add(results.cell(row, psnr));
  }
  return lines;
}

}  // namespace

void log_run_start(const Plan& plan, const RunFacts& facts, const std::string& folder) {
  log_info(
      fmt::format("{}: {}{} on {}, into {}", facts.name, counted(facts.points, "point"),
                  facts.shards > 1 ? fmt::format(", shard {}/{},", facts.shard, facts.shards) : "",
                  counted(static_cast<std::uint64_t>(thread_count()), "thread"), folder));
  for (std::size_t at = 0; at < plan.experiments.size(); ++at) {
    const ExperimentFacts& experiment = facts.experiments[at];
    if (experiment.channel.empty()) continue;
    const bool varies = plan.experiments[at].sweep.variants(Stage::kChannel) > 1;
    log_info(fmt::format("Channel of {}{}:\n{}", experiment.name,
                         varies ? ", before its sweep" : "", trim(experiment.channel)));
  }
}

std::string run_summary(const RunFolder& run) {
  std::vector<std::vector<std::string>> table{
      {"experiment", "codec", "points", "exact", "degraded", "failed", "nt/pixel", "PSNR-Y dB"}};
  for (const SummaryLine& line : summary_lines(run.results)) {
    table.push_back({line.experiment_and_codec.first, line.experiment_and_codec.second,
                     std::to_string(line.points)});
    for (const std::uint64_t count : line.by_status) table.back().push_back(std::to_string(count));
    table.back().insert(table.back().end(), {line.rate.text(2), line.psnr.text(1)});
  }
  const std::filesystem::path folder(run.path);
  std::string text =
      fmt::format("{}\nResults: {}\nReport:  {}\n", text_table(table),
                  (folder / "results.csv").string(), (folder / "report.html").string());
  if (std::filesystem::exists(folder / "points"))
    text += fmt::format("Files:   {}\n", (folder / "points").string());
  return text;
}

Json run_figures(const RunFolder& run) {
  Json figures{{"folder", run.path}, {"points", run.results.rows()}};
  const std::vector<SummaryLine> lines = summary_lines(run.results);
  for (std::size_t at = 0; at < kSummaryStatuses.size(); ++at) {
    std::uint64_t count = 0;
    for (const SummaryLine& line : lines) count += line.by_status[at];
    figures[kSummaryStatuses[at]] = count;
  }
  return figures;
}

}  // namespace jdna
