#include <fmt/core.h>

#include <algorithm>
#include <iterator>
#include <memory>
#include <nlohmann/json.hpp>
#include <optional>
#include <utility>

#include "codec/codec.hpp"
#include "consensus/consensus.hpp"
#include "core/error.hpp"
#include "core/files/output_file.hpp"
#include "core/files/sequence_file.hpp"
#include "core/log.hpp"
#include "workflow/cli/command.hpp"
#include "workflow/config/settings.hpp"
#include "workflow/output/counted.hpp"
#include "workflow/output/peak_memory.hpp"
#include "workflow/output/progress.hpp"
#include "workflow/pipeline/consensus_file.hpp"

namespace jdna {
namespace {

constexpr double kSureConfidence = 0.99;

struct ConsensusRun {
  std::vector<StrandEstimate> strands;
  std::size_t reads = 0;
  std::size_t unplaced_reads = 0;
  int length_nt = 0;
};

/// The target, with the prior that it points to.
struct OwnedConsensusTarget {
  ConsensusTarget target;
  std::unique_ptr<StrandPrior> prior;
};

/// Takes the length from the reads where the user gave none and the default plainly is not it.
template <class Reads>
OwnedConsensusTarget consensus_target_for(const Invocation& invocation, Settings settings,
                                          const Reads& reads) {
  StrandLayout& strand = settings.strand;
  if (!invocation.was_set("strand.length_nt")) {
    const int length_nt = estimate_strand_length(reads, strand.insert_nt());
    if (length_nt != strand.insert_nt()) {
      log_info(fmt::format("the strands seem to be {} nt long{}; --length sets that", length_nt,
                           strand.primers.empty() ? "" : " between their primers"));
      strand.length_nt = length_nt + strand.primers.length_nt();
    }
  } else if (!lengths_allow(reads, strand.insert_nt())) {
    log_warning(fmt::format(
        "few reads are near the {} nt that --length and --primers leave; check both, and that "
        "`workflow select` has cut off primers and adapters",
        strand.insert_nt()));
  }
  OwnedConsensusTarget owned{{strand.insert_nt(), !strand.primers.empty()}, nullptr};
  if (invocation.was_set("codec.name")) {
    check_codec_settings(settings.codec_settings());
    owned.prior = make_prior(settings.codec_settings());
    owned.target.prior = owned.prior.get();
  }
  return owned;
}

void write_membership(OutputFile& file, std::string_view name, std::int64_t cluster) {
  const std::string_view first_word = name.substr(0, name.find_first_of(" \t"));
  const bool is_formula = first_word.find_first_of("=+-@") == 0;  // To a spreadsheet.
  file.write(fmt::format("{}{}\t{}\n", is_formula ? "'" : "", first_word,
                         cluster < 0 ? "-" : fmt::format("c{}", cluster + 1)));
}

ConsensusRun run_on_shuffled_reads(const Invocation& invocation, const Settings& settings,
                                   OutputFile* memberships) {
  std::vector<Read> reads;
  std::string names;
  SequenceReader reader(invocation.arguments, settings.reads);
  for (Read read; reader.next(read);) {
    if (memberships != nullptr) names.append(read.name).push_back('\n');
    reads.push_back({{}, read.bases, read.qualities});
  }
  const OwnedConsensusTarget owned = consensus_target_for(invocation, settings, reads);
  Consensus consensus = find_consensus(std::move(reads), owned.target, settings.consensus);
  std::string_view unwritten = names;
  for (std::size_t read = 0; !unwritten.empty(); ++read) {
    const std::size_t end = unwritten.find('\n');
    write_membership(*memberships, unwritten.substr(0, end), consensus.cluster_of_read[read]);
    unwritten.remove_prefix(end + 1);
  }
  return {std::move(consensus.strands), consensus.cluster_of_read.size(),
          static_cast<std::size_t>(std::ranges::count(consensus.cluster_of_read, -1)),
          owned.target.length_nt};
}

ConsensusRun run_on_grouped_reads(const Invocation& invocation, const Settings& settings,
                                  OutputFile* memberships) {
  std::vector<std::vector<Read>> groups;
  for (const std::string& path : invocation.arguments) {
    std::ranges::move(read_grouped_sequences(path, settings.reads), std::back_inserter(groups));
  }
  const OwnedConsensusTarget owned = consensus_target_for(invocation, settings, groups);
  ConsensusRun run{.strands = consensus_of_groups(groups, owned.target, settings.consensus),
                   .length_nt = owned.target.length_nt};
  for (std::size_t group = 0; group < groups.size(); ++group) {
    run.reads += groups[group].size();
    if (memberships == nullptr) continue;
    for (const Read& read : groups[group]) {
      write_membership(*memberships, read.name, static_cast<std::int64_t>(group));
    }
  }
  return run;
}

void report_consensus(const Invocation& invocation, const ConsensusRun& run) {
  const auto lone = std::ranges::count(run.strands, 1, &StrandEstimate::reads);
  const auto sure = std::ranges::count_if(run.strands, [](const StrandEstimate& strand) {
    return !strand.bases.empty() && strand.confidence >= kSureConfidence;
  });
  invocation.write_json({{"reads", run.reads},
                         {"reads_unplaced", run.unplaced_reads},
                         {"clusters", run.strands.size()},
                         {"clusters_of_one_read", lone},
                         {"confident_strands", sure},
                         {"length_nt", run.length_nt}});
  log_info(fmt::format(
      "{} gave {} of {} nt: {} with 99% confidence, {} from a single read{}; peak "
      "memory {} MB",
      counted(run.reads, "read"), counted(run.strands.size(), "strand"), run.length_nt, sure, lone,
      run.unplaced_reads > 0 ? fmt::format("; {} reads are in no cluster", run.unplaced_reads) : "",
      peak_memory_mb()));
}

int run_consensus_command(const Invocation& invocation) {
  const Settings settings = invocation.settings();
  std::vector<std::string> inputs = invocation.arguments;
  inputs.push_back(settings.consensus.beam.model);
  invocation.refuse_overwriting(inputs, {invocation.value("output"), invocation.value("clusters"),
                                         settings.consensus.beam.save_model});
  if (settings.consensus.method == ConsensusMethod::kVote &&
      !settings.consensus.beam.save_model.empty()) {
    throw ConfigError("the method vote has no model to save; drop --save-model, or use beam");
  }
  check_consensus_options(settings.consensus);
  OutputFile output(invocation.value("output"));
  std::optional<OutputFile> memberships;
  if (invocation.has("clusters")) memberships.emplace(invocation.value("clusters"));
  const auto run_on_reads =
      invocation.has("clustered") ? run_on_grouped_reads : run_on_shuffled_reads;
  const ConsensusRun run = with_progress("finding the strands", [&] {
    return run_on_reads(invocation, settings, memberships ? &*memberships : nullptr);
  });
  write_consensus(output, run.strands);
  if (memberships) memberships->commit();
  output.commit();
  report_consensus(invocation, run);
  return kExitDone;
}

}  // namespace

Command consensus_command() {
  return {.name = "consensus",
          .summary = "Cluster reads and find the likeliest strand of each cluster",
          .arguments = "READS... -o STRANDS",
          .max_arguments = 100'000,
          .description =
              "Takes reads without primers, as `select` writes them. --length and --primers are\n"
              "those of the whole molecule; with primers the reads count as forward. Without\n"
              "--length, the reads tell it.",
          .example =
              "workflow consensus selected.fastq -o strands.fastq --length 200 --primers truseq\n"
              "workflow consensus clusters.txt -o strands.fastq --clustered --max-reads 5",
          .options = {{.name = "output,o",
                       .value_name = "STRANDS",
                       .help = "the FASTQ file to write, one record a cluster",
                       .required = true},
                      {.name = "clusters",
                       .value_name = "TSV",
                       .help = "write each read's name and cluster here, - for none"},
                      {.name = "clustered",
                       .help = "the reads are grouped already, each group after a line of ="},
                      {.name = "max-reads",
                       .value_name = "N",
                       .help = "use the first N reads of each group, or N of each cluster found",
                       .key = "consensus.max_reads"},
                      {.name = "method",
                       .value_name = "NAME",
                       .help = "beam or vote",
                       .key = "consensus.method"},
                      {.name = "codec",
                       .value_name = "NAME",
                       .help = "use what this codec guarantees about its strands",
                       .key = "codec.name"},
                      {.name = "bits-per-nt",
                       .value_name = "B",
                       .help = "the density at which that codec wrote the pool",
                       .key = "codec.bits_per_nt"},
                      {.name = "model",
                       .value_name = "FILE",
                       .help = "use this error model, and learn none",
                       .key = "consensus.model"},
                      {.name = "save-model",
                       .value_name = "FILE",
                       .help = "write the error model that was learnt",
                       .key = "consensus.save_model"}},
          .sections = {"strand", "reads", "consensus"},
          .run = run_consensus_command};
}

}  // namespace jdna
