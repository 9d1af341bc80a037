#include "consensus/beam/molecule_model.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>

namespace jdna::beam {
namespace {

/// The reads of a molecule and the molecules of a strand are negative binomial, of these shapes.
constexpr double kFamilyShape = 6;
constexpr double kCoverageShape = 2;
/// A copy error is this much rarer in one step of PCR than in all the steps that lead to a read.
constexpr double kEarlyShare = 0.05;

double log_sum(double left, double right) {
  return std::max(left, right) + std::log1p(std::exp(-std::abs(left - right)));
}

}  // namespace

void PedigreeCounts::add(const Pedigree& pedigree, std::size_t cluster_reads) {
  reads += static_cast<double>(cluster_reads);
  for (const int size : pedigree.families) {
    pairs += size * (size - 1);
    triples += size * (size - 1) * (size - 2);
  }
  for (std::size_t sort = 0; sort < kFlawSorts; ++sort) {
    molecule_flaws[sort] += pedigree.molecule_flaws[sort];
    copy_flaws[sort] += pedigree.copy_flaws[sort];
  }
}

MoleculeModel::MoleculeModel(const PedigreeCounts& counts, double mean_reads, int length_nt)
    : reads_of_molecule_(counts.triples / counts.pairs * kFamilyShape / (kFamilyShape + 2)) {
  // Only molecules with two reads or more show their flaws as such.
  const double odds = kFamilyShape / (kFamilyShape + reads_of_molecule_);
  const double unread = std::pow(odds, kFamilyShape);
  const double families =
      counts.reads / reads_of_molecule_ * (1 - unread * (1 + reads_of_molecule_ * odds));
  for (std::size_t sort = 0; sort < kFlawSorts; ++sort) {
    const double places = sort < kDeletionSort    ? length_nt / 4.0
                          : sort == kDeletionSort ? length_nt
                                                  : 4.0 * length_nt;
    log_molecule_rates_[sort] = std::log((counts.molecule_flaws[sort] + 0.5) / families / places);
    log_copy_rates_[sort] = std::log((counts.copy_flaws[sort] + 0.5) / counts.reads / places);
    any_over_copy_[sort] = 1 + std::exp(log_molecule_rates_[sort] - log_copy_rates_[sort]);
  }
  const auto flaws_of_molecule = [&](std::size_t sorts) {
    return std::accumulate(counts.molecule_flaws.begin(), counts.molecule_flaws.begin() + sorts,
                           0.5) /
           families;
  };
  const double flaws_of_copy =
      std::accumulate(counts.copy_flaws.begin(), counts.copy_flaws.end(), 0.5) / counts.reads;
  const double flaws_of_read = flaws_of_molecule(kFlawSorts) + flaws_of_copy;
  // A flaw recurs by chance in about three ways a base; the rest of its sorts are rare.
  own_cost_ =
      std::log(flaws_of_read / flaws_of_copy) / std::log(2 + 3.0 * length_nt / flaws_of_read);
  log_hidden_odds_ = std::log(std::expm1(flaws_of_molecule(kDeletionSort)));

  for (std::size_t reads = 1; reads <= kMaxPedigreeReads; ++reads) {
    // More reads tell of more molecules, as far as those vary among strands.
    const double molecules = (kCoverageShape + static_cast<double>(reads) / reads_of_molecule_) /
                             (kCoverageShape * reads_of_molecule_ / mean_reads + 1);
    ByReads& one = log_one_molecule_[reads];
    ByReads& any = log_any_molecules_[reads];
    one[0] = std::log(molecules * unread) - flaws_of_molecule(kFlawSorts);
    for (std::size_t some = 1; some <= reads; ++some) {
      one[some] = one[some - 1] + std::log(kFamilyShape + static_cast<double>(some - 1));
      // The first of them shares its molecule with `size` - 1 of the others.
      any[some] = one[some];
      for (std::size_t size = 1; size < some; ++size) {
        const double ways = log_choose(static_cast<int>(some - 1), static_cast<int>(size - 1));
        any[some] = log_sum(any[some], ways + one[size] + any[some - size]);
      }
    }
  }
}

double MoleculeModel::log_weight(const Pedigree& pedigree, std::size_t reads) const {
  double sum = pedigree.log_branching + pedigree.early_copy_flaws * std::log(kEarlyShare);
  for (const int size : pedigree.families)
    sum += log_one_molecule_[reads][static_cast<std::size_t>(size)];
  for (std::size_t sort = 0; sort < kFlawSorts; ++sort) {
    sum += pedigree.molecule_flaws[sort] * log_molecule_rates_[sort] +
           pedigree.copy_flaws[sort] * log_copy_rates_[sort];
  }
  return sum;
}

double MoleculeModel::log_likelihood(std::span<const Flaw> flaws, std::size_t reads) const {
  const Pedigree pedigree = trace_pedigree(flaws, reads, own_cost_);
  // A loner is a copy of a flawless molecule, or the only read of one that had some of its flaws.
  ByReads own_molecule_odds;
  own_molecule_odds.fill(1);
  for (const Flaw& flaw : flaws) {
    for_each_read(flaw.carriers & pedigree.loners,
                  [&](std::size_t read) { own_molecule_odds[read] *= any_over_copy_[flaw.sort]; });
  }
  ByReads ways{1};  // For so many loners to have flawed molecules.
  for (const double odds : own_molecule_odds) {
    for (std::size_t count = reads; count > 0 && odds > 1; --count)
      ways[count] += ways[count - 1] * std::min(odds - 1, 1e8);
  }
  const auto loners = static_cast<std::size_t>(std::popcount(pedigree.loners));
  const ByReads& any = log_any_molecules_[reads];
  double of_loners = any[loners];
  for (std::size_t count = 1; count <= loners && ways[count] > 0; ++count) {
    const double own = static_cast<double>(count) * log_one_molecule_[reads][1];
    of_loners = log_sum(of_loners, std::log(ways[count]) + own + any[loners - count]);
  }
  return log_weight(pedigree, reads) + of_loners;
}

double MoleculeModel::log_likelihood_of_hidden_flaws(std::span<const Flaw> flaws,
                                                     std::size_t reads) const {
  return log_weight(trace_one_family(flaws, reads), reads) + log_hidden_odds_;
}

double MoleculeModel::chance_of_one_molecule(std::size_t some, std::size_t reads) const {
  return some == 0 ? 1 : std::exp(log_one_molecule_[reads][some] - log_any_molecules_[reads][some]);
}

}  // namespace jdna::beam
