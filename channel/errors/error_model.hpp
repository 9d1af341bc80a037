#pragma once
#include <array>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "channel/channel_options.hpp"
#include "channel/errors/site_weights.hpp"
#include "core/distributions.hpp"
#include "core/random.hpp"

namespace jdna::channel {

/// A value for each `ErrorKind`, in its order.
template <class Value>
using PerKind = std::array<Value, 3>;

inline constexpr std::size_t kSubstitutions = 0;
inline constexpr std::size_t kInsertions = 1;
inline constexpr std::size_t kDeletions = 2;
inline constexpr PerKind<std::string_view> kKindNames{"substitution", "insertion", "deletion"};
inline constexpr PerKind<ErrorKindOptions ErrorOptions::*> kKindFields{
    &ErrorOptions::substitution, &ErrorOptions::insertion, &ErrorOptions::deletion};

/// A stage's errors once the user's options are laid over its own figures.
struct StageErrors {
  ErrorOptions options;
  PerKind<double> rates{};  ///< With every noise scale applied.
  /// A rate that the user changed holds on the pool at hand. A stage's own holds on random strands,
  /// so that a pool without homopolymers, say, does better.
  PerKind<bool> given{};
  double scale = 1;  ///< The channel's noise scale times the stage's.
  bool from_both_ends = false;
};

/// `given`, with `own` wherever it is unset.
[[nodiscard]] ErrorOptions overlaid(const ErrorOptions& own, ErrorOptions given);

[[nodiscard]] StageErrors resolve_errors(const ErrorOptions& own, const ErrorOptions& given,
                                         double channel_scale);

/// "0.1% substitutions, 0.086% deletions", or "no errors".
[[nodiscard]] std::string describe_errors(const StageErrors& errors);

/// Gives a list or a text that is empty, or an optional that is unset, the value `own`.
template <class Field, class Own>
void fill_unset(Field& field, const Own& own) {
  if (field == Field{}) field = own;
}

/// The median length of a sample, which is in order of length; 0 for an empty one.
[[nodiscard]] inline std::size_t typical_length(std::span<const std::string> sample) {
  return sample.empty() ? 0 : sample[sample.size() / 2].size();
}

struct ErrorEvent {
  std::uint32_t position = 0;
  std::uint32_t length = 0;
  ErrorKind kind = ErrorKind::kSubstitution;
  /// Nonzero where a hot spot makes every read go wrong in the same way: it picks the new base.
  std::uint32_t habit = 0;
};

/// What one thread keeps between molecules.
struct ErrorWork {
  std::vector<ErrorEvent> events;
  std::vector<double> weights;
  std::string spare;
  PerKind<std::uint64_t> affected{};  ///< Bases, so far.
};

/// The bit that makes a base lower case, with which `ErrorModel::mark_errors` marks it.
inline constexpr char kErrorMark = 0x20;

void remove_marks(std::string& bases);

/// The substitutions, insertions and deletions of one stage. Time follows the errors made.
class ErrorModel {
 public:
  ErrorModel() = default;
  /// `sample` stands for the molecules that it will meet.
  ErrorModel(const StageErrors& errors, std::span<const std::string> sample);

  [[nodiscard]] bool makes_errors() const { return makes_errors_; }

  /// Makes errors at `share` times the stage's rates.
  void apply(std::string& bases, double share, Random& random, ErrorWork& work) const;

  /// The factor, of mean 1, by which one molecule's rates differ from the others'.
  [[nodiscard]] double draw_crowding(Random& random) const;

  /// Makes errors at `factor` times the rates, and marks each base that is wrong or follows a
  /// deletion. False where it changed nothing.
  bool mark_errors(std::string& bases, double factor, Random& random, ErrorWork& work) const;

  /// The chance of a mark at this place, for a factor of 1.
  [[nodiscard]] double mark_rate(std::size_t position, std::size_t length) const;

 private:
  struct Process {
    double first_events = 0;  ///< Per base of weight 1, without those that follow in a burst.
    double marks = 0;         ///< Per base, for a position of weight 1.
    SiteWeights weights;
    Discrete runs;
  };

  void draw_events(ErrorKind kind, std::string_view bases, double factor, Random& random,
                   ErrorWork& work) const;
  void draw_bursts(std::size_t length, Random& random, std::vector<ErrorEvent>& events) const;
  void substitute(std::string& bases, const ErrorEvent& event, Random& random,
                  ErrorWork& work) const;
  void rebuild(std::string& bases, Random& random, ErrorWork& work) const;

  PerKind<Process> processes_;
  std::array<Discrete, 4> replacements_;  ///< For each base, among the three others.
  Discrete inserted_bases_;
  Discrete burst_kinds_;
  double burst_ = 0;
  double crowding_ = 0;
  bool makes_errors_ = false;
};

}  // namespace jdna::channel
