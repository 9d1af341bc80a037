#include "consensus/beam/prior_use.hpp"

#include <cmath>

#include "core/sequence.hpp"

namespace jdna::beam {
namespace {

std::optional<double> log_prior_of(const StrandPrior& prior, std::string_view strand) {
  StrandPrior::State state = prior.start();
  double log_part = 0;
  double product = 1;
  for (std::size_t at = 0; at < strand.size(); ++at) {
    const std::uint8_t base = base_code(strand[at]);
    if (base == kUnknownBase) return std::nullopt;
    const StrandPrior::Step step = prior.extend(state, static_cast<int>(at))[base];
    if (!(step.probability > 0)) return std::nullopt;
    state = step.state;
    product *= step.probability;
    if (product < 1e-200) {
      log_part += std::log(product);
      product = 1;
    }
  }
  if (!prior.accepts(strand)) return std::nullopt;
  return log_part + std::log(product);
}

}  // namespace

std::optional<Obedience> PriorUse::check(std::string_view strand) const {
  if (const auto forward = log_prior_of(*prior, strand))
    return Obedience{*forward + std::log1p(-reversed_share), false};
  if (reversed_share == 0) return std::nullopt;
  if (const auto reverse = log_prior_of(*prior, reverse_complement(strand)))
    return Obedience{*reverse + std::log(reversed_share), true};
  return std::nullopt;
}

}  // namespace jdna::beam
