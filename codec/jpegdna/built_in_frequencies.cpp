#include "codec/jpegdna/frequencies.hpp"

namespace jdna::jpegdna {
namespace {

/// The counts of the categories that photographs use, for each million symbols.
struct GeneralCounts {
  std::array<std::uint64_t, 5> dc;
  std::array<std::array<std::uint64_t, 4>, 16> ac;  ///< By run, from category 1 on.
  std::uint64_t zero_run;
  std::uint64_t end_of_block;
};

// Made by `workflow frequencies` from photographs 1 to 12 of the Kodak Lossless True Color Image
// Suite, at 4:2:2 and alpha 0.25, 0.5, 1, 2 and 4. Each alpha has the same weight.
constexpr GeneralCounts kLumaCounts = {.dc = {35863, 55949, 15128, 6690, 691},
                                       .ac = {{
                                           {443391, 62275, 15900, 616},
                                           {110782, 4651, 669, 24},
                                           {41151, 539, 58, 2},
                                           {26638, 539, 85, 3},
                                           {16854, 93, 6, 0},
                                           {13774, 190, 19, 0},
                                           {9094, 24, 1, 0},
                                           {7538, 62, 2, 0},
                                           {4896, 13, 1, 0},
                                           {4595, 55, 1, 0},
                                           {2181, 1, 0, 0},
                                           {1693, 3, 0, 0},
                                           {1029, 0, 0, 0},
                                           {1046, 0, 0, 0},
                                           {363, 0, 0, 0},
                                           {144, 0, 0, 0},
                                       }},
                                       .zero_run = 385,
                                       .end_of_block = 114295};
constexpr GeneralCounts kChromaCounts = {.dc = {182451, 149219, 18801, 4443, 58},
                                         .ac = {{
                                             {177483, 10204, 961, 0},
                                             {52981, 1014, 68, 0},
                                             {15815, 166, 1, 0},
                                             {19724, 290, 1, 0},
                                             {6105, 4, 0, 0},
                                             {1982, 0, 0, 0},
                                             {908, 0, 0, 0},
                                             {987, 0, 0, 0},
                                             {379, 0, 0, 0},
                                             {158, 0, 0, 0},
                                             {74, 0, 0, 0},
                                             {218, 0, 0, 0},
                                             {187, 0, 0, 0},
                                             {67, 0, 0, 0},
                                             {30, 0, 0, 0},
                                             {13, 0, 0, 0},
                                         }},
                                         .zero_run = 235,
                                         .end_of_block = 354971};

/// Symbols that were never seen get a floor, so that their words stay short enough for pictures of
/// other kinds and for finer alphas. It falls with the category and with the run.
SymbolCounts with_floors(const GeneralCounts& general) {
  constexpr std::uint64_t kFloor = 4096;
  SymbolCounts counts;
  for (std::size_t category = 0; category <= ValueCoder::kMaxCategory; ++category) {
    counts.dc[category] = kFloor >> category;
    if (category < general.dc.size()) counts.dc[category] += general.dc[category];
  }
  for (std::size_t run = 0; run < general.ac.size(); ++run) {
    for (std::size_t index = 0; index < kMaxAcCategory; ++index) {
      std::uint64_t& count = counts.ac[run * kCategoriesPerRun + index];
      count = 1 + (kFloor >> (2 + index + run));
      if (index < general.ac[run].size()) count += general.ac[run][index];
    }
  }
  counts.ac[kZeroRunSymbol] = general.zero_run;
  counts.ac[kEndOfBlockSymbol] = general.end_of_block;
  return counts;
}

}  // namespace

Frequencies built_in_frequencies() {
  const SymbolCounts luma = with_floors(kLumaCounts);
  const SymbolCounts chroma = with_floors(kChromaCounts);
  return {luma, {luma, chroma, chroma}};
}

}  // namespace jdna::jpegdna
