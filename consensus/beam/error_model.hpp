#pragma once
#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

namespace jdna::beam {

/// What last happened to a read. Errors come in bursts, so it changes the odds of the next one.
enum State : std::size_t { kAfterMatch, kAfterWrongBase, kAfterDeletion, kStates };
enum Kind : std::size_t { kSubstitution, kInsertion, kDeletion, kKinds };

template <class Value>
using ByKind = std::array<Value, kKinds>;
using Bursts = ByKind<std::array<float, kStates>>;

inline constexpr std::size_t kMaxClasses = 2;

/// The errors at one strand base. Slot y < 4 is reading it as y, or losing it where y is the base
/// itself; slot 4 + y is inserting y after it.
inline constexpr std::size_t kSlots = 8;

/// The odds of each error against none: the slots of one class of reads, then of the other.
using Odds = std::array<float, kMaxClasses * kSlots>;

[[nodiscard]] constexpr Kind kind_of_slot(std::size_t slot, std::size_t base) {
  if (slot >= 4) return kInsertion;
  return slot == base ? kDeletion : kSubstitution;
}

/// The bases around a strand position, two bits each, the last of them `kMaxAfter` further on.
using Context = std::uint32_t;
inline constexpr int kMaxBefore = 5;
inline constexpr int kMaxAfter = 4;

/// The context of each position of a strand. Beyond the ends it holds As.
[[nodiscard]] std::vector<Context> contexts_of(std::string_view strand);

[[nodiscard]] constexpr std::size_t centre_of(Context context) {
  return (context >> (2 * kMaxAfter)) & 3;
}

/// Strands are cut into zones: one for each of the outermost bases, and equal ones between.
inline constexpr std::size_t kZones = 24;
[[nodiscard]] std::size_t zone_of(int position, int length_nt);

/// What a factor depends on: a base with its neighbours, or a base with its zone.
struct Window {
  int before = 0;
  int after = 0;
  bool by_zone = false;

  [[nodiscard]] std::size_t size() const {
    return by_zone ? kZones * 4 : std::size_t{4} << (2 * (before + after));
  }
  [[nodiscard]] std::size_t key(Context context, std::size_t zone) const {
    if (by_zone) return zone * 4 + centre_of(context);
    return (context >> (2 * (kMaxAfter - after))) & (size() - 1);
  }
  /// A context that has this key.
  [[nodiscard]] Context context_of(std::size_t key) const {
    return static_cast<Context>(key << (2 * (kMaxAfter - after)));
  }
};

struct Factor {
  Window window;
  std::vector<Odds> table;  ///< By the window's key.
};

/// Phred scores above the last level count as that level.
inline constexpr std::size_t kQualityLevels = 51;
[[nodiscard]] std::size_t quality_level(char quality);

/// The probability that a read has d bases too many at one end, at index d + `kEndReach`; d < 0
/// where it is cut off. The outermost entries hold for every larger d too.
inline constexpr int kEndReach = 8;
using EndTable = std::array<float, 2 * kEndReach + 1>;
[[nodiscard]] std::size_t end_index(int extra_nt);

/// How a strand becomes a read: at each base it is copied, misread or lost, and then any number of
/// bases are inserted.
struct ErrorModel {
  ByKind<float> rates{};         ///< Mean errors a base.
  std::size_t classes = 1;       ///< Kinds of read, such as the two directions of sequencing.
  float second_class_share = 0;  ///< Of the reads.
  std::vector<Factor> factors;   ///< Their product is the odds after a match.
  Bursts bursts{};               ///< Multiplies the odds in each state.
  /// Multiplies the odds by the quality of the base that is read wrongly, or that follows a loss.
  std::array<ByKind<float>, kQualityLevels> quality{};
  EndTable start{};
  EndTable end{};

  [[nodiscard]] float error_rate() const { return rates[0] + rates[1] + rates[2]; }
  [[nodiscard]] Odds odds(Context context, std::size_t zone) const;
};

/// The table, by the base alone, that shares out each kind's odds evenly among its slots.
[[nodiscard]] std::vector<Odds> plain_table(const ByKind<float>& odds);

/// Errors that do not depend on the bases, and qualities that mean nothing.
[[nodiscard]] ErrorModel uniform_model(const ByKind<float>& rates);

struct Models {
  /// One class and one factor, which sees no base ahead, so that it can score a prefix.
  ErrorModel search;
  /// For whole strands; absent where the reads showed nothing more to be learnt.
  std::optional<ErrorModel> detailed;
};

}  // namespace jdna::beam
