#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>
#include <string>
#include <vector>

#include "core/files/csv.hpp"
#include "core/files/sequence_file.hpp"
#include "core/text.hpp"
#include "workflow/cli/command.hpp"
#include "workflow/compliance/compliance.hpp"
#include "workflow/config/settings.hpp"
#include "workflow/output/text_table.hpp"

namespace jdna {
namespace {

// The two lengths of runs that the Common Test Conditions name.
constexpr int kCtcCodewordRun = 3;
constexpr int kCtcStrandRun = 7;

struct PoolSummary {
  std::size_t violating_strands = 0;
  std::size_t runs_over_3 = 0;
  std::size_t runs_over_7 = 0;
  int shortest_nt = 0;
  int longest_nt = 0;
  double lowest_gc = 1;
  double highest_gc = 0;
  int longest_run = 0;
  int most_repeats = 0;
  std::size_t strand_with_longest_stem = 0;
};

struct CheckedPool {
  NamedPool pool;
  Constraints limits;
  std::vector<StrandFindings> findings;
  PoolSummary summary;
  std::vector<Offence> worst;

  [[nodiscard]] std::size_t breaking(const ViolationKind& kind) const {
    return static_cast<std::size_t>(std::ranges::count_if(
        findings, [&](const StrandFindings& found) { return found.violations.*kind.broken; }));
  }
  [[nodiscard]] int longest_stem_nt() const {
    return findings[summary.strand_with_longest_stem].hairpin.stem_nt;
  }
};

PoolSummary summarise_findings(const std::vector<StrandFindings>& findings) {
  PoolSummary summary{.shortest_nt = findings.front().length_nt};
  for (std::size_t index = 0; index < findings.size(); ++index) {
    const StrandFindings& found = findings[index];
    if (found.violations.any()) ++summary.violating_strands;
    if (found.run.copies > kCtcCodewordRun) ++summary.runs_over_3;
    if (found.run.copies > kCtcStrandRun) ++summary.runs_over_7;
    summary.shortest_nt = std::min(summary.shortest_nt, found.length_nt);
    summary.longest_nt = std::max(summary.longest_nt, found.length_nt);
    summary.lowest_gc = std::min(summary.lowest_gc, found.gc);
    summary.highest_gc = std::max(summary.highest_gc, found.gc);
    summary.longest_run = std::max(summary.longest_run, found.run.copies);
    summary.most_repeats = std::max(summary.most_repeats, found.repeat.copies);
    if (found.hairpin.stem_nt > findings[summary.strand_with_longest_stem].hairpin.stem_nt)
      summary.strand_with_longest_stem = index;
  }
  return summary;
}

std::string check_limits_table(const CheckedPool& checked) {
  const Constraints& limits = checked.limits;
  const PoolSummary& summary = checked.summary;
  std::vector<std::vector<std::string>> rows = {
      {"constraint", "allowed", "found", "violating strands"},
      {"length", fmt::format("{} to {} nt", limits.min_length_nt, limits.max_length_nt),
       fmt::format("{} to {} nt", summary.shortest_nt, summary.longest_nt)},
      {"run", fmt::format("up to {} nt", limits.max_run),
       fmt::format("up to {} nt", summary.longest_run)},
      {"gc", fmt::format("{:.4g} to {:.4g}%", 100 * limits.gc_min, 100 * limits.gc_max),
       fmt::format("{:.4g} to {:.4g}%", 100 * summary.lowest_gc, 100 * summary.highest_gc)},
      {"repeat", fmt::format("up to {} copies", limits.max_repeats),
       fmt::format("up to {} copies", summary.most_repeats)},
      {"hairpin",
       limits.max_hairpin_stem_nt ? fmt::format("stem up to {} nt", *limits.max_hairpin_stem_nt)
                                  : "any",
       fmt::format("stem up to {} nt", checked.longest_stem_nt())}};
  std::size_t row = 1;
  for (const ViolationKind& kind : violation_kinds())
    rows[row++].push_back(std::to_string(checked.breaking(kind)));
  return text_table(rows);
}

std::string check_text(const CheckedPool& checked) {
  const PoolSummary& summary = checked.summary;
  std::string text = check_limits_table(checked);
  text += fmt::format("\nStrands with a run over {}: {}; over {}: {}\n", kCtcCodewordRun,
                      summary.runs_over_3, kCtcStrandRun, summary.runs_over_7);
  if (checked.longest_stem_nt() > 0) {
    const Offence hairpin = describe_offence(violation_kinds().back(), checked.pool.strands,
                                             checked.findings, summary.strand_with_longest_stem);
    text += fmt::format("Longest hairpin: {} at {}, {}\n", checked.pool.names[hairpin.strand],
                        hairpin.position, hairpin.finding);
  }
  std::vector<std::vector<std::string>> rows = {{"worst", "strand", "position", "finding"}};
  for (const Offence& offence : checked.worst) {
    rows.push_back({std::string(offence.kind), checked.pool.names[offence.strand],
                    offence.position == 0 ? "" : std::to_string(offence.position),
                    offence.finding});
  }
  if (!checked.worst.empty()) text += '\n' + text_table(rows);
  return text + fmt::format("\n{}: {} of {} strands violate the constraints\n",
                            summary.violating_strands == 0 ? "Compliant" : "Not compliant",
                            summary.violating_strands, checked.findings.size());
}

Json check_json(const CheckedPool& checked) {
  const Constraints& limits = checked.limits;
  const PoolSummary& summary = checked.summary;
  Json violations = Json::object();
  for (const ViolationKind& kind : violation_kinds()) {
    if (kind.broken != &Violations::hairpin || limits.max_hairpin_stem_nt)
      violations[std::string(kind.name)] = checked.breaking(kind);
  }
  Json worst = Json::array();
  for (const Offence& offence : checked.worst) {
    worst.push_back({{"constraint", offence.kind},
                     {"strand", offence.strand + 1},
                     {"name", checked.pool.names[offence.strand]},
                     {"position", offence.position == 0 ? Json() : Json(offence.position)},
                     {"finding", offence.finding}});
  }
  return {{"strands", checked.findings.size()},
          {"violating_strands", summary.violating_strands},
          {"violations", violations},
          {"strands_with_run_over_3", summary.runs_over_3},
          {"strands_with_run_over_7", summary.runs_over_7},
          {"shortest_nt", summary.shortest_nt},
          {"longest_nt", summary.longest_nt},
          {"lowest_gc", summary.lowest_gc},
          {"highest_gc", summary.highest_gc},
          {"longest_run_nt", summary.longest_run},
          {"most_repeats", summary.most_repeats},
          {"longest_hairpin_stem_nt", checked.longest_stem_nt()},
          {"constraints",
           {{"min_length_nt", limits.min_length_nt},
            {"max_length_nt", limits.max_length_nt},
            {"max_run", limits.max_run},
            {"gc_min", limits.gc_min},
            {"gc_max", limits.gc_max},
            {"max_repeats", limits.max_repeats},
            {"max_hairpin_stem_nt",
             limits.max_hairpin_stem_nt ? Json(*limits.max_hairpin_stem_nt) : Json()}}},
          {"worst", worst}};
}

void write_strand_findings(const std::string& path, const CheckedPool& checked) {
  OutputFile file(path);
  file.write(
      "name,length_nt,gc,run_nt,run_position,repeats,repeat_pattern,repeat_position,"
      "hairpin_stem_nt,hairpin_position,violations\n");
  for (std::size_t index = 0; index < checked.findings.size(); ++index) {
    const StrandFindings& found = checked.findings[index];
    std::vector<std::string> broken;
    for (const ViolationKind& kind : violation_kinds())
      if (found.violations.*kind.broken) broken.emplace_back(kind.name);
    file.write(csv_line(std::vector<std::string>{
        checked.pool.names[index], std::to_string(found.length_nt), fmt::format("{:.4f}", found.gc),
        std::to_string(found.run.copies), std::to_string(found.run.start + 1),
        std::to_string(found.repeat.copies),
        checked.pool.strands[index].substr(found.repeat.start, found.repeat.pattern_nt),
        found.repeat.copies == 0 ? "" : std::to_string(found.repeat.start + 1),
        std::to_string(found.hairpin.stem_nt),
        found.hairpin.stem_nt == 0 ? "" : std::to_string(found.hairpin.start + 1),
        join(broken, " ")}));
  }
  file.commit();
}

int run_check_command(const Invocation& invocation) {
  invocation.refuse_overwriting(invocation.arguments, {invocation.value("output")});
  CheckedPool checked{.limits = invocation.settings().constraints};
  refuse_crossed_limits(checked.limits);
  const int worst_count = invocation.whole("worst", {0, 1e6}).value_or(3);
  checked.pool = read_named_pool(invocation.arguments[0]);
  checked.findings = examine_strands(checked.pool.strands, checked.limits);
  checked.summary = summarise_findings(checked.findings);
  checked.worst = worst_offences(checked.pool.strands, checked.findings, checked.limits,
                                 static_cast<std::size_t>(worst_count));
  if (invocation.has("output")) write_strand_findings(invocation.value("output"), checked);
  invocation.print(check_text(checked));
  invocation.write_json(check_json(checked));
  return checked.summary.violating_strands == 0 ? kExitDone : kExitAnswerIsNo;
}

}  // namespace

Command check_command() {
  return {.name = "check",
          .summary = "Test a pool against the biochemical constraints",
          .arguments = "POOL",
          .description =
              "Tests each whole strand for length, homopolymer runs, GC content and repeated\n"
              "patterns, and measures its longest hairpin stem. Exits with 3 on a violation.",
          .example =
              "workflow check pool.fasta\n"
              "workflow check order.csv --set constraints.max_run=7 -o strands.csv",
          .options = {{"output,o", "CSV", "also write what was found in each strand"},
                      {"worst", "N", "strands to list for each constraint (default 3)"}},
          .sections = {"constraints"},
          .run = run_check_command};
}

}  // namespace jdna
