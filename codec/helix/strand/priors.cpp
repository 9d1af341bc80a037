#include "codec/helix/strand/priors.hpp"

#include "codec/helix/strand/strand_code.hpp"

namespace jdna::helix {
namespace {

/// The state is the last base and the length of its run.
class DensePrior final : public StrandPrior {
 public:
  explicit DensePrior(const CodeSpec& spec) : code_(spec) {}

  [[nodiscard]] std::array<Step, 4> extend(const State& state, int /*position*/) const override {
    const bool barred = state[1] == static_cast<std::uint64_t>(code_.spec().max_run);
    std::array<Step, 4> steps;
    for (std::uint64_t base = 0; base < 4; ++base)
      steps[base] = {barred ? 1.0F / 3 : 0.25F, {base, base == state[0] ? state[1] + 1 : 1}};
    if (barred) steps[state[0]].probability = 0;
    return steps;
  }

  [[nodiscard]] bool accepts(std::string_view strand) const override {
    Word word;
    return code_.read(BothWays(strand).views()[0], word);
  }

 private:
  StrandCode code_;
};

/// The state is a node: its hash, its bits, its last base and the length of its run.
class TreePrior final : public StrandPrior {
 public:
  explicit TreePrior(const CodeSpec& spec) : tree_(spec) {}

  [[nodiscard]] State start() const override { return {tree_.root().hash}; }

  [[nodiscard]] std::array<Step, 4> extend(const State& state, int position) const override {
    static constexpr std::array<float, 3> kChanceOfBits = {1, 0.5F, 0.25F};
    const TreeCode::Node node{state[0], static_cast<std::uint16_t>(state[1]),
                              static_cast<std::uint8_t>(state[2]),
                              static_cast<std::uint8_t>(state[3])};
    const TreeCode::Fork fork = tree_.fork(node, position);
    std::array<Step, 4> steps;
    for (unsigned branch = 0; branch < fork.count; ++branch) {
      const TreeCode::Node child = TreeCode::child(node, fork, branch);
      steps[child.base] = {kChanceOfBits[fork.bits(branch)],
                           {child.hash, child.bits, child.base, child.run}};
    }
    return steps;
  }

  [[nodiscard]] bool is_tree_code() const override { return true; }

 private:
  TreeCode tree_;
};

}  // namespace

std::unique_ptr<StrandPrior> prior_of(const CodeSpec& spec) {
  if (spec.kind == CodeKind::kTree) return std::make_unique<TreePrior>(spec);
  return std::make_unique<DensePrior>(spec);
}

}  // namespace jdna::helix
