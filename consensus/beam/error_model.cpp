#include "consensus/beam/error_model.hpp"

#include <algorithm>
#include <bit>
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

std::size_t Window::run_key(Context context) const {
  const std::size_t base = centre_of(context);
  const Context others = context ^ static_cast<Context>(base * 0x5555'5555);  // Equal bases give 0.
  const Context earlier = others >> (2 * (kMaxAfter + 1));
  const Context later = others << (32 - 2 * kMaxAfter);
  const int equal_before = std::min(std::countr_zero(earlier) / 2, kMaxBefore);
  const int equal_after = std::min(std::countl_zero(later) / 2, kMaxAfter);
  const std::size_t key =
      base + 4 * static_cast<std::size_t>(equal_before * (kMaxAfter + 1) + equal_after);
  if (shape == Shape::kRun) return key;
  const std::size_t left = equal_before < kMaxBefore ? (earlier >> (2 * equal_before)) & 3 : 0;
  const std::size_t right = (later << (2 * equal_after)) >> 30;
  return key + kRunKeys * (4 * left + right);
}

float EndModel::weight_of(std::string_view overhang) const {
  float weight = lengths[end_index(static_cast<int>(overhang.size()))];
  for (std::size_t place = 0; overhang.size() <= kMaxOverhangNt && place < overhang.size();
       ++place) {
    const std::uint8_t base = base_code(overhang[place]);
    if (base != kUnknownBase) weight *= 4 * bases[overhang_row(overhang.size(), place)][base];
  }
  return weight;
}

Chances ErrorModel::chances(std::size_t state, Context context, std::size_t zone) const {
  Chances product;
  product.fill(1);
  for (const Factor& factor : factors[state]) {
    const Chances& entry = factor.table[factor.window.key(context, zone)];
    for (std::size_t slot = 0; slot < product.size(); ++slot) product[slot] *= entry[slot];
  }
  return product;
}

std::vector<Chances> plain_table(const ByKind<float>& rates) {
  const ByKind<float> of_slot = {rates[kSubstitution] / 3, rates[kInsertion] / 4, rates[kDeletion]};
  std::vector<Chances> table(4);
  for (std::size_t base = 0; base < 4; ++base) {
    for (std::size_t entry = 0; entry < kMaxClasses * kSlots; ++entry)
      table[base][entry] = of_slot[kind_of_slot(entry % kSlots, base)];
  }
  return table;
}

ByKind<float> usual_rates(std::size_t state, ByKind<float> after_match) {
  if (state == kAfterMatch) return after_match;
  for (float& rate : after_match) rate = std::max(rate, 0.01F);
  // Nearly every process that loses a base sometimes loses several.
  if (state == kAfterDeletion) after_match[kDeletion] = std::max(after_match[kDeletion], 0.15F);
  return after_match;
}

ErrorModel uniform_model(const ByKind<float>& rates) {
  ErrorModel model{.rates = rates};
  for (std::size_t state = 0; state < kStates; ++state)
    model.factors[state] = {{.table = plain_table(usual_rates(state, rates))}};
  for (auto& by_kind : model.quality) by_kind.fill(1);
  for (int extra = -kEndReach; extra <= kEndReach; ++extra)
    model.start.lengths[end_index(extra)] = extra == 0             ? 0.99F
                                            : std::abs(extra) == 1 ? 1e-3F
                                                                   : 2e-4F;
  for (auto& by_base : model.start.bases) by_base.fill(0.25F);
  model.end = model.start;
  return model;
}

}  // namespace jdna::beam
