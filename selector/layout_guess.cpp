#include <algorithm>
#include <vector>

#include "selector/selector.hpp"

namespace jdna {
namespace {

constexpr std::size_t kGuessSample = 400;

std::vector<Read> evenly_spaced(std::span<const Read> reads) {
  std::vector<Read> sample;
  const std::size_t step = reads.size() / kGuessSample + 1;
  for (std::size_t index = 0; index < reads.size(); index += step) sample.push_back(reads[index]);
  return sample;
}

int median_length(const std::vector<Read>& reads) {
  std::vector<int> lengths;
  for (const Read& read : reads) lengths.push_back(static_cast<int>(read.bases.size()));
  std::ranges::sort(lengths);
  return lengths.empty() ? 0 : lengths[lengths.size() / 2];
}

/// Selects as if the molecules were short, so that primers and adapters are sought all along.
std::vector<Read> select_any_length(std::vector<Read> reads, std::vector<Read> mates,
                                    const Primers& primers) {
  const int read_nt = median_length(reads);
  const SelectorTarget target{.strand = {primers.length_nt() + read_nt * 6 / 10 + 1, primers}};
  const SelectorOptions options{
      .min_length_nt = 10, .max_length_nt = 3 * read_nt, .require_both_primers = true};
  SelectorReport report;
  return select_reads(std::move(reads), std::move(mates), target, options, report);
}

}  // namespace

const PrimerPreset* recognise_primers(std::span<const Read> reads) {
  const std::vector<Read> sample = evenly_spaced(reads);
  for (const PrimerPreset& preset : primer_presets()) {
    const std::size_t carriers = select_any_length(sample, {}, preset.primers).size();
    if (carriers > 0 && 5 * carriers >= sample.size()) return &preset;
  }
  return nullptr;
}

int usual_molecule_length(std::span<const Read> reads, std::span<const Read> mates,
                          const Primers& primers) {
  const int insert_nt =
      median_length(select_any_length(evenly_spaced(reads), evenly_spaced(mates), primers));
  return insert_nt == 0 ? 0 : insert_nt + primers.length_nt();
}

}  // namespace jdna
