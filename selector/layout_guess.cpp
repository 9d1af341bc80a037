#include <algorithm>
#include <cstdint>
#include <utility>
#include <vector>

#include "core/bytes.hpp"
#include "core/median.hpp"
#include "selector/selector.hpp"

namespace jdna {
namespace {

constexpr std::size_t kGuessSample = 400;

struct ReadSample {
  std::vector<Read> reads;
  std::vector<Read> mates;
};

/// Evenly spaced in the order of their hashes, so that the order of the reads does not matter.
ReadSample sample_of(std::span<const Read> reads, std::span<const Read> mates) {
  const auto hash_of = [](const Read& read, std::uint64_t seed) {
    return hash_text(read.bases, hash_text(read.qualities, seed));
  };
  std::vector<std::pair<std::uint64_t, std::size_t>> order;
  for (std::size_t index = 0; index < reads.size(); ++index)
    order.emplace_back(hash_of(reads[index], mates.empty() ? 0 : hash_of(mates[index], 0)), index);
  std::ranges::sort(order);
  ReadSample sample;
  for (std::size_t at = 0; at < order.size(); at += order.size() / kGuessSample + 1) {
    sample.reads.push_back(reads[order[at].second]);
    if (!mates.empty()) sample.mates.push_back(mates[order[at].second]);
  }
  return sample;
}

int median_length(const std::vector<Read>& reads) {
  std::vector<int> lengths;
  for (const Read& read : reads) lengths.push_back(static_cast<int>(read.bases.size()));
  return median_of(std::move(lengths));
}

/// Selects as if the molecules were short, so that primers and adapters are sought all along.
std::vector<Read> select_any_length(const ReadSample& sample, const Primers& primers) {
  const int read_nt = median_length(sample.reads);
  const SelectorTarget target{.strand = {primers.length_nt() + read_nt * 6 / 10 + 1, primers}};
  const SelectorOptions options{
      .min_length_nt = 10, .max_length_nt = 3 * read_nt, .require_both_primers = true};
  SelectorReport report;
  return select_reads(sample.reads, sample.mates, target, options, report);
}

}  // namespace

const PrimerPreset* recognise_primers(std::span<const Read> reads, std::span<const Read> mates) {
  const ReadSample sample = sample_of(reads, mates);
  for (const PrimerPreset& preset : primer_presets()) {
    const std::size_t carriers = select_any_length(sample, preset.primers).size();
    if (carriers > 0 && 5 * carriers >= sample.reads.size()) return &preset;
  }
  return nullptr;
}

int usual_molecule_length(std::span<const Read> reads, std::span<const Read> mates,
                          const Primers& primers) {
  const int insert_nt = median_length(select_any_length(sample_of(reads, mates), primers));
  return insert_nt == 0 ? 0 : insert_nt + primers.length_nt();
}

}  // namespace jdna
