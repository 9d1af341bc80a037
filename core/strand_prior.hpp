#pragma once
#include <array>
#include <cstdint>
#include <string_view>

namespace jdna {

/// What a codec guarantees about its strands (forward, without primers), as a machine that is fed
/// one base at a time. It comes from the codec's settings alone, never from a pool. Thread-safe.
class StrandPrior {
 public:
  /// Opaque to the search. Prefixes of one length with equal states have the same futures.
  using State = std::array<std::uint64_t, 4>;

  struct Step {
    float probability = 0;  ///< Of this base coming next; 0 where it cannot.
    State state{};
  };

  virtual ~StrandPrior() = default;

  [[nodiscard]] virtual State start() const { return {}; }

  /// The steps for A, C, G and T at `position`, after a prefix that led to `state`.
  [[nodiscard]] virtual std::array<Step, 4> extend(const State& state, int position) const = 0;

  /// Whether a whole strand passes the checks that `extend` does not enforce.
  [[nodiscard]] virtual bool accepts(std::string_view /*strand*/) const { return true; }

  /// Whether a wrong base spoils all that follows, as in a tree code. A search can then tell that
  /// it has failed, and gains from trying again with many more prefixes.
  [[nodiscard]] virtual bool is_tree_code() const { return false; }
};

}  // namespace jdna
