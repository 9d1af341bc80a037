#include "channel/stages/synthesis.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <limits>

namespace jdna::channel {
namespace {

struct SynthesisFigures {
  std::string_view name;
  ErrorOptions errors;
  double coverage_sigma = 0;
  std::vector<double> lost_nt;  ///< At each end.
};

// From the parameter files of DT4DDS 1.1.0 (doi:10.1038/s41467-023-41729-1) and of its challenges
// (doi:10.1039/D4DD00220B). Each rate is their rate of events times the mean run.
const SynthesisFigures& synthesis_figures(SynthesisMethod method) {
  static const std::array<SynthesisFigures, 4> figures{{
      {.name = "ideal"},
      {.name = "material deposition",
       .errors = {.deletion = {.rate = 8.6e-4,
                               .bases = {.2468, .2362, .2669, .2500},
                               .runs = {.8602, .0612, .0178, .0111, .0083, .0072, .0062, .0054,
                                        .0048, .0041, .0037, .0030, .0023, .0020, .0016, .0010}}},
       .coverage_sigma = 0.30},
      {.name = "electrochemical",
       .errors = {.deletion = {.rate = 0.0179,
                               .bases = {.2710, .2521, .2317, .2451},
                               .runs = {.9048, .0737, .0117, .0035, .0017, .0011, .0009, .0007,
                                        .0005, .0004, .0003, .0003, .0002, .0001, .0001},
                               // Strands grow towards the 5' end, and the last bases fare worst.
                               .profile = {2.83, 1.71, .91, .72, .66, .62, .67, .76, .83, .89, 1.09,
                                           .86}},
                  .crowding = 1.25},
       .coverage_sigma = 1.30},
      {.name = "photolithographic",
       .errors = {.substitution = {.rate = 0.0253,
                                   .bases = {.085, .058, .063, .088, .081, .063, .095, .073, .183,
                                             .081, .063, .094},
                                   .runs = {.8420, .1277, .0232, .0071}},
                  .insertion = {.rate = 0.0152, .runs = {.9275, .0453, .0126, .0146}},
                  .deletion = {.rate = 0.0823, .runs = {.8556, .1026, .0227, .0191}}},
       .coverage_sigma = 0.44,
       .lost_nt = {.4882, .1189, .0635, .0342, .0202, .0137, .0117, .0110, .0096, .0091}},
  }};
  return figures.at(static_cast<std::size_t>(method));
}

}  // namespace

SynthesisOptions Synthesis::with_figures(SynthesisOptions options) {
  const SynthesisFigures& own = synthesis_figures(options.method);
  options.errors = overlaid(own.errors, options.errors);
  fill_unset(options.coverage_sigma, own.coverage_sigma);
  fill_unset(options.lost_start_nt, own.lost_nt);
  fill_unset(options.lost_end_nt, own.lost_nt);
  return options;
}

Synthesis::Synthesis(const ChannelOptions& channel, std::span<const std::string> sample) {
  const SynthesisOptions options = with_figures(channel.synthesis);
  const SynthesisFigures& own = synthesis_figures(options.method);
  method_ = own.name;
  figures_ = resolve_errors(own.errors, options.errors, channel.noise_scale);
  errors_ = ErrorModel(figures_, sample);
  coverage_sigma_ = *options.coverage_sigma;
  dropout_ = options.dropout;
  lost_start_ = EndLengths(options.lost_start_nt, 0, figures_.scale);
  lost_end_ = EndLengths(options.lost_end_nt, 0, figures_.scale);
}

double Synthesis::draw_log_abundance(Random& random) const {
  if (random.chance(dropout_)) return -std::numeric_limits<double>::infinity();
  return coverage_sigma_ > 0 ? coverage_sigma_ * draw_normal(random) : 0;
}

void Synthesis::make_molecule(std::string& bases, Random& random, ErrorWork& work) const {
  if (const std::size_t lost = lost_start_.draw(random)) bases.erase(0, lost);
  if (const std::size_t lost = lost_end_.draw(random))
    bases.resize(bases.size() - std::min(lost, bases.size()));
  errors_.apply(bases, 1, random, work);
}

std::string Synthesis::describe() const {
  std::string text = fmt::format("{}; {}", method_, describe_errors(figures_));
  if (const double lost = lost_start_.mean() + lost_end_.mean(); lost > 0)
    text += fmt::format("; {:.3g} nt lost at the ends", lost);
  if (coverage_sigma_ > 0) text += fmt::format("; coverage sigma {:.3g}", coverage_sigma_);
  if (dropout_ > 0) text += fmt::format("; {:.3g}% of strands drop out", 100 * dropout_);
  return text;
}

}  // namespace jdna::channel
