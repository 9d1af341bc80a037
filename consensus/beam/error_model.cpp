#include "consensus/beam/error_model.hpp"

#include <algorithm>
#include <cstdlib>

#include "core/sequence.hpp"

namespace jdna::beam {

std::vector<Context> contexts_of(std::string_view strand) {
  constexpr auto kAhead = static_cast<std::size_t>(kMaxAfter);
  std::vector<Context> contexts(strand.size());
  Context context = 0;
  for (std::size_t next = 0; next < strand.size() + kAhead; ++next) {
    context = context << 2 | (next < strand.size() ? base_code(strand[next]) & 3U : 0U);
    if (next >= kAhead) contexts[next - kAhead] = context;
  }
  return contexts;
}

std::size_t zone_of(int position, int length_nt) {
  constexpr int kOuter = 4;
  constexpr int kAll = static_cast<int>(kZones);
  if (position < kOuter) return static_cast<std::size_t>(position);
  const int left = length_nt - position;
  if (left <= kOuter) return static_cast<std::size_t>(kAll - left);
  return static_cast<std::size_t>(kOuter + (position - kOuter) * (kAll - 2 * kOuter) /
                                               (length_nt - 2 * kOuter));
}

std::size_t quality_level(char quality) {
  return static_cast<std::size_t>(
      std::clamp(quality - kPhredOffset, 0, static_cast<int>(kQualityLevels) - 1));
}

std::size_t end_index(int extra_nt) {
  return static_cast<std::size_t>(std::clamp(extra_nt, -kEndReach, kEndReach) + kEndReach);
}

Odds ErrorModel::odds(Context context, std::size_t zone) const {
  Odds product;
  product.fill(1);
  for (const Factor& factor : factors) {
    const Odds& entry = factor.table[factor.window.key(context, zone)];
    for (std::size_t slot = 0; slot < product.size(); ++slot) product[slot] *= entry[slot];
  }
  return product;
}

std::vector<Odds> plain_table(const ByKind<float>& odds) {
  const ByKind<float> of_slot = {odds[kSubstitution] / 3, odds[kInsertion] / 4, odds[kDeletion]};
  std::vector<Odds> table(4);
  for (std::size_t base = 0; base < 4; ++base) {
    for (std::size_t entry = 0; entry < kMaxClasses * kSlots; ++entry)
      table[base][entry] = of_slot[kind_of_slot(entry % kSlots, base)];
  }
  return table;
}

ErrorModel uniform_model(const ByKind<float>& rates) {
  ErrorModel model{.rates = rates};
  const float match = 1 - rates[kSubstitution] - rates[kDeletion];
  const ByKind<float> odds = {rates[kSubstitution] / match, rates[kInsertion],
                              rates[kDeletion] / match};
  model.factors.push_back({.table = plain_table(odds)});
  for (auto& by_state : model.bursts) by_state.fill(1);
  // Nearly every process that loses a base sometimes loses several.
  model.bursts[kDeletion][kAfterDeletion] = std::max(1.0F, 0.15F / odds[kDeletion]);
  for (auto& by_kind : model.quality) by_kind.fill(1);
  for (int extra = -kEndReach; extra <= kEndReach; ++extra)
    model.start[end_index(extra)] = extra == 0 ? 0.99F : std::abs(extra) == 1 ? 1e-3F : 2e-4F;
  model.end = model.start;
  return model;
}

}  // namespace jdna::beam
