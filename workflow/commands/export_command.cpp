#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <filesystem>
#include <nlohmann/json.hpp>
#include <string>
#include <unordered_set>
#include <vector>

#include "core/error.hpp"
#include "core/files/csv.hpp"
#include "core/files/input_file.hpp"
#include "core/files/sequence_file.hpp"
#include "core/log.hpp"
#include "core/text.hpp"
#include "workflow/cli/command.hpp"
#include "workflow/compliance/compliance.hpp"
#include "workflow/config/settings.hpp"
#include "workflow/output/counted.hpp"

namespace jdna {
namespace {

struct OrderFormat {
  std::string_view name;
  std::string_view header;
  std::string (*line)(const std::string& pool_name, const std::string& name,
                      const std::string& strand);
};

constexpr std::array<OrderFormat, 4> kOrderFormats = {{
    {"csv", "Name,Sequence\n",
     [](const std::string&, const std::string& name, const std::string& strand) {
       return csv_line(std::array{name, strand});
     }},
    {"idt", "Pool name,Sequence\n",
     [](const std::string& pool_name, const std::string&, const std::string& strand) {
       return csv_line(std::array{pool_name, strand});
     }},
    {"plain", "",
     [](const std::string&, const std::string&, const std::string& strand) {
       return strand + '\n';
     }},
    {"fasta", "",
     [](const std::string&, const std::string& name, const std::string& strand) {
       return fmt::format(">{}\n{}\n", name, strand);
     }},
}};

const OrderFormat& order_format_named(const std::string& name) {
  const auto* format = std::ranges::find(kOrderFormats, to_lower(name), &OrderFormat::name);
  if (format == kOrderFormats.end())
    throw ConfigError(fmt::format("--format is '{}'; choose csv, idt, plain or fasta", name));
  return *format;
}

std::string order_pool_name(const Invocation& invocation) {
  std::filesystem::path file = invocation.arguments[0];
  if (file.extension() == ".gz") file.replace_extension();
  std::string name = invocation.has("pool-name") ? invocation.value("pool-name")
                     : file == "-"               ? "pool"
                                                 : file.stem().string();
  if (trim(name).empty()) throw ConfigError("the pool has no name; give one with --pool-name");
  std::ranges::replace_if(
      name, [](unsigned char letter) { return letter < ' '; }, ' ');
  return name;
}

void refuse_repeated_strand_names(const NamedPool& pool, const std::string& path) {
  std::unordered_set<std::string_view> seen;
  for (const std::string& name : pool.names) {
    if (!seen.insert(name).second) {
      throw DataError(fmt::format("{}: two strands are called {}; rename one, or drop --keep-names",
                                  input_name(path), name));
    }
  }
}

/// Returns the number of violating strands.
std::size_t warn_of_order_violations(const Pool& pool, const Constraints& constraints) {
  std::vector<Violations> violating;
  for (const std::string& strand : pool) {
    const Violations found = violations_of(strand, constraints);
    if (found.any()) violating.push_back(found);
  }
  std::vector<std::string> counts;
  for (const ViolationKind& kind : violation_kinds()) {
    if (const auto count = std::ranges::count(violating, true, kind.broken); count > 0)
      counts.push_back(fmt::format("{} {}", kind.name, count));
  }
  if (!violating.empty()) {
    log_warning(fmt::format(
        "{} of {} strands violate the constraints ({}); see 'workflow check' before you order",
        violating.size(), pool.size(), join(counts, ", ")));
  }
  return violating.size();
}

int run_export_command(const Invocation& invocation) {
  const std::string output = invocation.value("output");
  invocation.refuse_overwriting(invocation.arguments, {output});
  const OrderFormat& format = order_format_named(invocation.value("format"));
  if (to_lower(output).ends_with(".xlsx") || to_lower(output).ends_with(".xls"))
    throw ConfigError(fmt::format("{}: an order is written as text; name it .csv", output));
  const std::string pool_name = order_pool_name(invocation);
  const Constraints constraints = invocation.settings().constraints;
  refuse_crossed_limits(constraints);

  const NamedPool pool = read_named_pool(invocation.arguments[0]);
  const bool keep_names = invocation.has("keep-names");
  if (keep_names) refuse_repeated_strand_names(pool, invocation.arguments[0]);
  OutputFile file(output);
  file.write(format.header);
  std::size_t nucleotides = 0;
  for (std::size_t index = 0; index < pool.strands.size(); ++index) {
    const std::string& strand = pool.strands[index];
    file.write(format.line(pool_name, keep_names ? pool.names[index] : strand_name(index), strand));
    nucleotides += strand.size();
  }
  file.commit();

  const std::size_t violating = warn_of_order_violations(pool.strands, constraints);
  log_info(fmt::format("{}: {}, {} nt", output == "-" ? "standard output" : output,
                       counted(pool.strands.size(), "strand"), nucleotides));
  invocation.write_json({{"order_format", format.name},
                         {"strands", pool.strands.size()},
                         {"nucleotides", nucleotides},
                         {"violating_strands", violating}});
  return kExitDone;
}

}  // namespace

Command export_command() {
  return {
      .name = "export",
      .summary = "Write a pool as an order file for a synthesis vendor",
      .arguments = "POOL -o FILE --format csv|idt|plain|fasta",
      .description =
          "csv has the columns Name and Sequence, idt has Pool name and Sequence, and plain has\n"
          "one strand a line. Strands are written as they are, with a warning if any breaks a\n"
          "constraint. Compare the file with your vendor's current template.",
      .example = "workflow export pool.fasta -o order.csv --format idt --pool-name photo1",
      .options =
          {{.name = "output,o", .value_name = "FILE", .help = "the order file", .required = true},
           {.name = "format",
            .value_name = "NAME",
            .help = "csv, idt, plain or fasta",
            .required = true},
           {"pool-name", "NAME", "for idt (default: the name of the pool's file)"},
           {"keep-names", "", "keep the strands' own names, not oligo_000001 and so on"}},
      .sections = {"constraints"},
      .run = run_export_command};
}

}  // namespace jdna
