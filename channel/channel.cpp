#include "channel/channel.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <charconv>

#include "channel/laboratory.hpp"
#include "core/files/sequence_file.hpp"
#include "core/parallel.hpp"

namespace jdna {
namespace {

constexpr std::size_t kReadsPerBatch = 4096;
constexpr std::size_t kReadsPerPiece = 128;

struct ReadBatch {
  std::vector<Read> reads;
  std::vector<Read> mates;
};

void name_read(std::uint64_t number, const channel::Provenance& provenance,
               std::span<const std::string> strand_names, std::string& name) {
  std::array<char, 24> start{'r'};
  name.assign(start.data(),
              std::to_chars(start.data() + 1, start.data() + start.size(), number + 1).ptr);
  if (!provenance.strand) {
    name += " strand=none";
    return;
  }
  name.append(" strand=").append(strand_names[*provenance.strand]);
  name += provenance.reverse ? " orientation=-" : " orientation=+";
  if (provenance.chimera) name.append(" chimera=").append(strand_names[*provenance.chimera]);
}

std::vector<std::string> numbered_strand_names(std::size_t count) {
  std::vector<std::string> names(count);
  parallel_ranges(count, kReadsPerBatch, [&](std::size_t begin, std::size_t end) {
    for (std::size_t index = begin; index < end; ++index) names[index] = strand_name(index);
  });
  return names;
}

}  // namespace

std::string describe_channel(const ChannelOptions& options) {
  constexpr std::size_t kNominalNt = 200;
  return fmt::format("synthesis: {}\nstorage: {}\nPCR: {}\nsequencing: {}",
                     channel::Synthesis(options, {}).describe(),
                     channel::Storage(options, {}, kNominalNt).describe(),
                     channel::Pcr(options, {}).describe(),
                     channel::Sequencing(options, {}).describe());
}

ChannelOptions with_figures(ChannelOptions options) {
  options.synthesis = channel::Synthesis::with_figures(options.synthesis);
  options.storage = channel::Storage::with_figures(options.storage);
  options.pcr = channel::Pcr::with_figures(options.pcr);
  options.sequencing = channel::Sequencing::with_figures(options.sequencing);
  return options;
}

bool gives_pairs(const ChannelOptions& options) { return options.sequencing.paired; }

ChannelReport simulate_channel(const Pool& pool, const Primers& primers,
                               const ChannelOptions& options, Seed seed, const ReadSink& sink,
                               std::span<const std::string> names) {
  check_channel_options(options);
  const std::vector<std::string> numbered = numbered_strand_names(names.empty() ? pool.size() : 0);
  if (names.empty()) names = numbered;
  const channel::Laboratory laboratory(pool, primers, options, seed);
  const std::uint64_t total = laboratory.coverage().reads();
  std::vector<std::atomic<bool>> was_read(pool.size());
  channel::PerKind<std::atomic<std::uint64_t>> affected{};

  const auto make_reads = [&](ReadBatch& batch, std::uint64_t first, std::size_t begin) {
    channel::ReadWork work;
    for (std::size_t at = begin; at < std::min(begin + kReadsPerPiece, batch.reads.size()); ++at) {
      Read& read = batch.reads[at];
      Read* const mate = batch.mates.empty() ? nullptr : &batch.mates[at];
      const channel::Provenance provenance = laboratory.make_read(first + at, read, mate, work);
      name_read(first + at, provenance, names, read.name);
      if (mate != nullptr) mate->name = read.name;
      // Looking first keeps threads from taking the cache line from one another.
      if (provenance.strand && !was_read[*provenance.strand].load(std::memory_order_relaxed))
        was_read[*provenance.strand].store(true, std::memory_order_relaxed);
    }
    for (std::size_t kind = 0; kind < affected.size(); ++kind)
      affected[kind] += work.errors.affected[kind];
  };

  // The sink takes one batch while the other threads make the next.
  // A lone thread waits for nobody, and does better with batches that stay in its cache.
  const std::size_t batch_size = thread_count() == 1 ? 2 * kReadsPerPiece : kReadsPerBatch;
  ReadBatch making;
  ReadBatch made;
  for (std::uint64_t first = 0; first < total || !made.reads.empty(); first += batch_size) {
    const std::size_t count = std::min<std::uint64_t>(batch_size, total - std::min(first, total));
    making.reads.resize(count);
    making.mates.resize(gives_pairs(options) ? count : 0);
    parallel_each(1 + (count + kReadsPerPiece - 1) / kReadsPerPiece, [&](std::size_t task) {
      if (task > 0) {
        make_reads(making, first, (task - 1) * kReadsPerPiece);
      } else if (!made.reads.empty()) {
        sink(made.reads, made.mates);
      }
    });
    std::swap(making, made);
  }

  const auto strands_read =
      static_cast<std::size_t>(std::count(was_read.begin(), was_read.end(), true));
  return {.reads = total,
          .lost_strands = laboratory.coverage().lost_strands(strands_read),
          .errors = {
              {"substituted", affected[0]}, {"inserted", affected[1]}, {"deleted", affected[2]}}};
}

}  // namespace jdna
