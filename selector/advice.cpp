#include <fmt/core.h>

#include <algorithm>
#include <string>

#include "selector/fate.hpp"
#include "selector/selector.hpp"

namespace jdna {
namespace {

std::string remedy_for(selector::Fate fate, const StrandLayout& strand) {
  using selector::Fate;
  const std::string length =
      fmt::format("check --length (strand.length_nt), which is {} and counts the primers too",
                  strand.length_nt);
  switch (fate) {
    case Fate::kTooShort:
      return length + ", or lower selector.min_length_nt";
    case Fate::kTooLong:
      return length + (strand.primers.empty() ? ", name any primers with --primers" : "") +
             ", or raise selector.max_length_nt";
    case Fate::kPolyG:
      return "such reads carry no signal, so check the sequencing run";
    case Fate::kNoPrimer:
      return "check --primers (strand.primers): write both as they stand on the forward strand, or "
             "none if they are already cut off; and check selector.max_primer_distance";
    case Fate::kOnePrimer:
      return "write the reverse primer as it stands on the forward strand, not as it was "
             "ordered; " +
             length + "; and check selector.require_both_primers and selector.max_primer_distance";
    case Fate::kChimera:
      return "the reads hold several molecules each, so split them first, or " + length;
    case Fate::kUnknownBases:
      return "raise selector.max_unknown_bases";
    case Fate::kLowQuality:
      return "lower selector.min_mean_quality";
    case Fate::kExpectedErrors:
      return "raise selector.max_expected_errors";
    case Fate::kConstraints:
      return "turn selector.check_constraints off, unless every strand meets the constraints";
    case Fate::kNotInCode:
      return "turn selector.check_code off, or check the codec and its settings";
    case Fate::kKept:
      break;
  }
  return {};
}

}  // namespace

std::string selector_advice(const SelectorReport& report, const SelectorTarget& target) {
  if (report.dropped.empty() || 5 * report.kept >= report.reads) return {};
  const auto commonest = std::ranges::max_element(report.dropped, {}, &Count::count);
  const auto fate = static_cast<selector::Fate>(
      std::ranges::find(selector::kFateNames, commonest->name) - selector::kFateNames.begin());
  return fmt::format("the selector kept {} of {} reads and dropped {} as {}; {}", report.kept,
                     report.reads, commonest->count, commonest->name,
                     remedy_for(fate, target.strand));
}

}  // namespace jdna
