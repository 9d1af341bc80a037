#include "codec/anchors/byte_anchor.hpp"
#include "codec/anchors/strand_format.hpp"
#include "codec/coders/goldman.hpp"

namespace jdna::anchors {
namespace {

/// Knows the two ends of a strand, the rotation, the words of a fixed code, and the check.
class AnchorPrior : public StrandPrior {
 public:
  AnchorPrior(Anchor anchor, std::size_t insert_nt) : anchor_(anchor), insert_nt_(insert_nt) {}

  [[nodiscard]] std::array<Step, 4> extend(const State& state, int position) const override {
    std::array<Step, 4> steps{};
    float total = 0;
    for (std::size_t code = 0; code < steps.size(); ++code) {
      steps[code] = weighed_step(state, static_cast<std::size_t>(position), kBases[code]);
      total += steps[code].probability;
    }
    for (Step& step : steps) step.probability /= total > 0 ? total : 1;
    return steps;
  }

  [[nodiscard]] bool accepts(std::string_view strand) const override {
    return read_header(strand) && is_intact(strand, anchor_);
  }

 private:
  enum Slot : std::uint8_t { kPrevious, kWidth, kNode };

  /// Its probability is yet to be divided by the sum over the four bases.
  [[nodiscard]] Step weighed_step(State state, std::size_t position, char base) const {
    const auto previous = static_cast<char>(state[kPrevious]);
    const auto node = static_cast<ByteCode::Node>(state[kNode]);
    state[kPrevious] = static_cast<std::uint8_t>(base);
    state[kNode] = 0;
    const auto only_if = [&](bool allowed) { return Step{allowed ? 1.0F : 0.0F, state}; };
    if (position == 0) return only_if(base == 'A');
    if (position + 1 == insert_nt_) return only_if(base == last_base_after(previous));

    const bool in_payload =
        position >= header_nt(state[kWidth]) && position + kTrailerNt < insert_nt_;
    // The words of goldman depend on the file, so that only their rotation is known.
    if (in_payload && anchor_ != Anchor::kGoldman) {
      const ByteCode::Branch branch = ByteCode::fixed(anchor_).follow(node, previous, base);
      state[kNode] = branch.node;
      return {static_cast<float>(branch.words), state};
    }
    const std::optional<std::uint8_t> trit = goldman_trit(previous, base);
    if (position == kWidthPosition) state[kWidth] = trit.value_or(0);
    return only_if(position == kAnchorPosition ? trit == static_cast<std::uint8_t>(anchor_)
                                               : trit.has_value());
  }

  Anchor anchor_;
  std::size_t insert_nt_;
};

}  // namespace

std::unique_ptr<StrandPrior> make_anchor_prior(Anchor anchor, int insert_nt) {
  return std::make_unique<AnchorPrior>(anchor, static_cast<std::size_t>(insert_nt));
}

}  // namespace jdna::anchors
