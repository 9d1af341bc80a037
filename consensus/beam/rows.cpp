#include "consensus/beam/rows.hpp"

namespace jdna::beam {

Step make_step(const ErrorModel& model, Context context, std::size_t zone) {
  const Odds all_odds = model.odds(context, zone);
  const std::size_t base = centre_of(context);
  Step step;
  for (std::size_t read_class = 0; read_class < model.classes; ++read_class) {
    const float* odds = &all_odds[read_class * kSlots];
    ByKind<float> sum{};
    for (std::size_t slot = 0; slot < kSlots; ++slot) sum[kind_of_slot(slot, base)] += odds[slot];
    std::array<float, kStates> stop{};
    for (std::size_t state = 0; state < kStates; ++state)
      stop[state] = 1 / (1 + sum[kInsertion] * model.bursts[kInsertion][state]);

    const std::size_t first = read_class * 4;
    for (std::size_t state = 0; state < kStates; ++state) {
      step.copy[first + state] =
          stop[kAfterMatch] / (1 + sum[kSubstitution] * model.bursts[kSubstitution][state] +
                               sum[kDeletion] * model.bursts[kDeletion][state]);
    }
    step.copy[first + kDeletionEntry] = sum[kDeletion] * stop[kAfterDeletion] / stop[kAfterMatch];
    const float misread_scale = 4 * stop[kAfterWrongBase] / stop[kAfterMatch];
    for (std::size_t read = 0; read < 4; ++read) {
      step.misread[first + read] = read == base ? 0 : odds[read] * misread_scale;
      step.insert[first + read] = 4 * odds[4 + read] * stop[kAfterWrongBase];
    }
  }
  return step;
}

}  // namespace jdna::beam
