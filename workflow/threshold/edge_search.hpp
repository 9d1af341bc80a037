#pragma once
#include <map>
#include <vector>

namespace jdna {

struct EdgeQuestion {
  double low = 0;
  double high = 1;
  bool whole = false;   ///< Whether only whole values exist.
  double level = 0.95;  ///< The share of trials that must succeed.
  int max_trials = 240;
};

struct TrialCount {
  int trials = 0;
  int successes = 0;
};

struct Edge {
  enum class Verdict {
    kHoldsBelow,       ///< The level is reached up to `value`.
    kHoldsAbove,       ///< The level is reached from `value` on.
    kHoldsEverywhere,  ///< The edge lies outside the range, as in the next case.
    kHoldsNowhere,
  };

  Verdict verdict = Verdict::kHoldsNowhere;
  double value = 0;
  double interval_low = 0;  ///< The 95% interval, cut off at the ends of the range.
  double interval_high = 0;
  double outside = 0;  ///< The probability that the edge lies outside the range.
  int trials = 0;
};

/// Finds where the share of successes crosses a level. That share is taken to be a logistic curve,
/// rising or falling, whose place and width get a posterior on a grid, as in the QUEST and psi
/// methods of psychophysics. Each batch of trials goes where the posterior puts the edge.
class EdgeSearch {
 public:
  explicit EdgeSearch(const EdgeQuestion& question);

  /// The values to try next; none when the edge is sharp enough or the trials are spent.
  [[nodiscard]] std::vector<double> next_batch() const;
  void record(double value, bool success);

  [[nodiscard]] Edge edge() const;
  [[nodiscard]] const std::map<double, TrialCount>& tried() const { return tried_; }

 private:
  /// Positions run from 0 at `low` to 1 at `high`.
  struct Curve {
    double edge;
    double width;  ///< Positive where success falls with the position.
    double log_weight = 0;
  };

  [[nodiscard]] double position_of(double value) const;
  [[nodiscard]] double value_at(double position) const;
  [[nodiscard]] std::vector<double> weights() const;
  [[nodiscard]] double rounded(double value) const;

  EdgeQuestion question_;
  bool logarithmic_;
  double ceiling_;  ///< The most success that a curve allows.
  double level_logit_;
  std::vector<Curve> curves_;  ///< By edge.
  std::map<double, TrialCount> tried_;
  int trials_ = 0;
};

}  // namespace jdna
