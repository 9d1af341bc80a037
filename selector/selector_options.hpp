#pragma once
#include <optional>

namespace jdna {

/// Filters judge what is left of a read once primers and adapters are cut off. The defaults are
/// lenient, since a noisy or cut-off read still helps a consensus.
struct SelectorOptions {
  std::optional<int> min_length_nt;  ///< Unset: 30% of what lies between the primers.
  std::optional<int> max_length_nt;  ///< Unset: 130% of it, and 10 nt more.
  double min_mean_quality = 0;       ///< The Phred value of the mean error probability.
  std::optional<double> max_expected_errors;
  std::optional<int> max_unknown_bases;    ///< Unset: a tenth of the read.
  std::optional<int> max_primer_distance;  ///< Edits in each primer. Unset: weighed against chance.
  bool require_both_primers = false;
  bool trim_adapters = true;
  int min_overlap_nt = 12;  ///< Of a read and its mate.
  bool check_constraints = false;
  bool check_code = false;
};

}  // namespace jdna
