#include "codec/helix/pool/code_guess.hpp"

#include <cmath>
#include <utility>

#include "codec/helix/strand/strand_code.hpp"

namespace jdna::helix {
namespace {

/// Among all the codes that are tried, chance gives a strand this much evidence now and then.
constexpr double kChanceBits = 12;
constexpr double kWorthTryingBits = 11;
/// A tree code with less redundancy than this could not be told from chance.
constexpr int kLeastTreeRedundancyBits = 20;

struct Guess {
  double evidence_bits = 0;
  CodeSpec spec;
};

/// 0, and the leans towards the strands' GC content if that is not about a half.
std::vector<int> likely_leans(std::span<const BaseView> ways) {
  double gc = 0;
  double all = 0;
  for (const BaseView bases : ways) {
    for (const std::uint8_t base : bases) gc += base == 1 || base == 2;
    all += static_cast<double>(bases.size());
  }
  std::vector<int> leans = {0};
  for (int eighths = 1; eighths <= kFullLean && std::abs(gc / all - 0.5) > 0.02; ++eighths)
    leans.push_back(2 * gc > all ? eighths : -eighths);
  return leans;
}

/// Another codec's strands often start alike, and would all count one piece of luck again.
std::vector<BaseView> with_different_starts(std::span<const BaseView> ways) {
  constexpr std::size_t kStartNt = 5;
  std::set<std::vector<std::uint8_t>> starts;
  std::vector<BaseView> kept;
  for (const BaseView bases : ways)
    if (starts.emplace(bases.begin(), bases.begin() + kStartNt).second) kept.push_back(bases);
  return kept;
}

Guess likeliest_tree(std::span<const BaseView> ways, CodeSpec spec,
                     const std::set<CodeSpec>& tried) {
  const int most_bits =
      static_cast<int>(capacity_per_nt(spec.max_run) * spec.length_nt) - kLeastTreeRedundancyBits;
  Guess best;
  for (const int lean : likely_leans(ways)) {
    spec.lean = lean;
    for (spec.tree_bits = kMinWordBits; spec.tree_bits <= most_bits; ++spec.tree_bits) {
      const TreeCode tree(spec);
      double bits = 0;
      for (const BaseView bases : ways)
        bits += std::max(0.0, tree.evidence_bits(bases) - kChanceBits);
      if (bits > best.evidence_bits && !tried.contains(spec)) best = {bits, spec};
    }
  }
  return best;
}

double count_readable(std::span<const BaseView> ways, const CodeSpec& spec) {
  const StrandCode code(spec);
  Word word;
  return static_cast<double>(
      std::ranges::count_if(ways, [&](BaseView bases) { return code.read(bases, word); }));
}

}  // namespace

std::vector<CodeSpec> likely_codes(std::span<const std::string_view> strands,
                                   const std::set<CodeSpec>& tried) {
  const std::vector<BothWays> coded(strands.begin(), strands.end());
  const auto length_nt = static_cast<int>(strands.front().size());
  std::vector<Guess> guesses;
  for (int max_run = 1; max_run <= kLongestRun; ++max_run) {
    // Damage can lengthen a run, so the loosest limit is tried on every strand.
    std::vector<BaseView> ways;
    for (const BothWays& strand : coded) {
      if (max_run < kLongestRun && !keeps_run_limit(strand.views()[0], max_run)) continue;
      for (const BaseView way : strand.views()) ways.push_back(way);
    }
    if (ways.empty()) continue;
    const Guess tree =
        likeliest_tree(with_different_starts(ways), {CodeKind::kTree, length_nt, max_run}, tried);
    if (tree.evidence_bits >= kWorthTryingBits) guesses.push_back(tree);
    for (const CodeKind kind : {CodeKind::kSealed, CodeKind::kOpen}) {
      const CodeSpec spec{kind, length_nt, max_run};
      const double readable = tried.contains(spec) ? 0 : count_readable(ways, spec);
      if (readable > 0)
        guesses.push_back({kind == CodeKind::kSealed ? kSealBits * readable : 0, spec});
    }
  }
  std::ranges::stable_sort(guesses, std::greater(), &Guess::evidence_bits);
  std::vector<CodeSpec> specs;
  specs.reserve(guesses.size());
  for (const Guess& guess : guesses) specs.push_back(guess.spec);
  return specs;
}

}  // namespace jdna::helix
