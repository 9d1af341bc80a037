#include "tests/channel/simulated.hpp"

#include <algorithm>
#include <cmath>

#include "core/edit_distance.hpp"

namespace jdna::test {

Pool random_strands(std::size_t count, std::size_t length_nt, std::string_view letters) {
  Random random(Seed{}, "test pool");
  Pool pool(count, std::string(length_nt, 'A'));
  for (std::string& strand : pool)
    for (char& base : strand) base = letters[random.below(letters.size())];
  return pool;
}

Simulated::Simulated(Pool strands, const ChannelOptions& options, const Primers& primers, Seed seed)
    : pool(std::move(strands)) {
  report = simulate_channel(pool, primers, options, seed,
                            [&](const std::vector<Read>& first, const std::vector<Read>& second) {
                              reads.insert(reads.end(), first.begin(), first.end());
                              mates.insert(mates.end(), second.begin(), second.end());
                            });
}

int Simulated::strand_of(const Read& read) {
  constexpr std::string_view kField = "strand=oligo_";
  const std::size_t at = read.name.find(kField);
  return at == std::string::npos ? -1 : std::stoi(read.name.substr(at + kField.size())) - 1;
}

bool Simulated::is_reverse(const Read& read) {
  return read.name.find("orientation=-") != std::string::npos;
}

std::string Simulated::source_of(const Read& read) const {
  const std::string& strand = pool.at(strand_of(read));
  return is_reverse(read) ? reverse_complement(strand) : strand;
}

double Simulated::error_rate() const {
  double edits = 0;
  double bases = 0;
  for (const Read& read : reads) {
    const std::string source = source_of(read);
    if (source != read.bases) edits += edit_distance(source, read.bases, 64).value_or(64);
    bases += source.size();
  }
  return edits / bases;
}

double Simulated::share_that(const std::function<bool(const Read&)>& holds) const {
  return 1.0 * std::ranges::count_if(reads, holds) / reads.size();
}

std::vector<int> Simulated::reads_per_strand() const {
  std::vector<int> counts(pool.size());
  for (const Read& read : reads)
    if (const int strand = strand_of(read); strand >= 0) ++counts[strand];
  return counts;
}

double Simulated::lost_share() const {
  return 1.0 * std::ranges::count(reads_per_strand(), 0) / pool.size();
}

double Simulated::coverage_cv() const {
  const double mean = 1.0 * reads.size() / pool.size();
  double squares = 0;
  for (const int count : reads_per_strand()) squares += (count - mean) * (count - mean);
  return std::sqrt(squares / pool.size()) / mean;
}

SequencingOptions bare_nanopore() {
  return {.platform = Platform::kNanopore,
          .junk = 0,
          .chimeras = 0,
          .cut_start = 0,
          .cut_end = 0,
          .start_adapter = "none",
          .end_adapter = "none"};
}

}  // namespace jdna::test
