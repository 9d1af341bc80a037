#include "channel/stages/platforms.hpp"

#include <array>

namespace jdna::channel {
namespace {

// The iSeq 100 as DT4DDS 1.1.0 fitted it (doi:10.1038/s41467-023-41729-1).
PlatformFigures illumina_figures() {
  return {
      .name = "Illumina",
      .errors = {.substitution = {.rate = 1.123e-3,
                                  .bases = {.0029, .2065, .1684, .0246, .0139, .1594, .1761, .0184,
                                            .0377, .0203, .1060, .0657},
                                  .profile = {1.14, .60, .60, .68, .67, .70, .74, .77, .87, .91,
                                              1.09, 1.41, 1.48}},
                 .profile_step_nt = 10},
      .mate_substitution = ErrorKindOptions{.rate = 2.5e-3,
                                            .bases = {.0027, .1147, .3691, .0174, .0080, .1038,
                                                      .0957, .0421, .0315, .0227, .1144, .0777},
                                            .profile = {.99, .66, .62, .68, .71, .76, .81, .88, .98,
                                                        1.05, 1.17, 1.31, 1.34}},
      .qualities = QualityStyle::kBinned,
  };
}

// Weights that make every length from `shortest` to `longest` as likely.
std::vector<double> lengths_between(std::size_t shortest, std::size_t longest) {
  std::vector<double> weights(shortest, 0);
  weights.resize(longest + 1, 1);
  return weights;
}

// R9.4.1. The errors are set so that their profile is that of the Clustered Nanopore Reads set
// (arXiv:2107.06440). The adapters and the shares of junk and chimeras are the defaults of Badread
// (github.com/rrwick/Badread), and the adapters' lengths those in the reads of Bar-Lev et al.
// (github.com/itaiorr/Deep-DNA-based-storage).
PlatformFigures nanopore_figures() {
  const ErrorOptions errors{.substitution = {.rate = 0.0185,
                                             .bases = {.012, .400, .012, .014, .006, .040, .420,
                                                       .006, .014, .012, .040, .012},
                                             .runs = {.833, .134, .023, .008, .002},
                                             .hot_spots = 1.8},
                            .insertion = {.rate = 0.022,
                                          .runs = {.743, .207, .041, .008, .001},
                                          .homopolymers = {1, 1.2, 1.8, 2.1, 1.5},
                                          .hot_spots = 2},
                            .deletion = {.rate = 0.025,
                                         .bases = {.21, .29, .29, .21},
                                         .runs = {.80, .17, .026, .004},
                                         .homopolymers = {1, 2, 4.6, 9.5, 19, 36},
                                         .hot_spots = 2.2},
                            .crowding = 0.1,
                            .burst = 0.3};
  return {.name = "nanopore",
          .errors = errors,
          .qualities = QualityStyle::kFine,
          .reads_by_cycle = false,
          .reverse_share = 0.5,
          .junk = 0.01,
          .chimeras = 0.01,
          .cut_start = 0.01,
          .cut_end = 0.02,
          .start_adapter = "AATGTACTTCGTTCAGTTACGTATTGCT",
          .end_adapter = "GCAATACGTAACTGAACGAAGT",
          .extra_start_nt = lengths_between(24, 34),
          .extra_end_nt = lengths_between(9, 14)};
}

}  // namespace

const PlatformFigures& platform_figures(Platform platform) {
  static const std::array<PlatformFigures, 3> figures{
      {{.name = "ideal"}, illumina_figures(), nanopore_figures()}};
  return figures.at(static_cast<std::size_t>(platform));
}

}  // namespace jdna::channel
