#include "workflow/threshold/edge_search.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "workflow/config/value.hpp"

namespace jdna {
namespace {

constexpr int kBatchTrials = 8;  // Fixed, so that the threads never change the answer.
constexpr int kEdgesInside = 500;
constexpr int kEdgesOutside = 50;
constexpr int kCurveWidths = 18;
constexpr double kNarrowestCurve = 4e-4;
constexpr double kWidestCurve = 0.6;
constexpr double kLuckyShare = 0.002;  // One lucky or unlucky trial must not rule a curve out.
constexpr double kSharpEnough = 0.01;  // Of the range.

std::size_t quantile_index(const std::vector<double>& weights, double share) {
  for (std::size_t at = 0; at < weights.size(); ++at) {
    share -= weights[at];
    if (share <= 0) return at;
  }
  return weights.size() - 1;
}

}  // namespace

EdgeSearch::EdgeSearch(const EdgeQuestion& question)
    : question_(question),
      logarithmic_(question.low > 0 && question.high >= 20 * question.low),
      ceiling_(1 - (1 - question.level) / 10),
      level_logit_(std::log((question.level - kLuckyShare) / (ceiling_ - question.level))) {
  for (int step = -kEdgesOutside; step < kEdgesInside + kEdgesOutside; ++step) {
    double edge = (step + 0.5) / kEdgesInside;
    // Outside, the steps grow, to reach a few ranges away.
    const int beyond = std::max(-step, step + 1 - kEdgesInside);
    if (beyond > 0) edge += std::copysign(3 * std::pow(beyond / double{kEdgesOutside}, 3), edge);
    for (int at = 0; at < kCurveWidths; ++at) {
      const double width =
          kNarrowestCurve * std::pow(kWidestCurve / kNarrowestCurve, at / (kCurveWidths - 1.0));
      curves_.push_back({edge, width});
      curves_.push_back({edge, -width});
    }
  }
}

double EdgeSearch::position_of(double value) const {
  if (logarithmic_)
    return std::log(value / question_.low) / std::log(question_.high / question_.low);
  return (value - question_.low) / (question_.high - question_.low);
}

double EdgeSearch::value_at(double position) const {
  if (position <= 0 || position >= 1) return position <= 0 ? question_.low : question_.high;
  if (logarithmic_) return question_.low * std::pow(question_.high / question_.low, position);
  return question_.low + position * (question_.high - question_.low);
}

// To a decimal step a little finer than the grid.
double EdgeSearch::rounded(double value) const {
  if (value == question_.low || value == question_.high) return value;
  const double span = logarithmic_ ? value : question_.high - question_.low;
  const double unit = question_.whole ? 1 : std::pow(10, std::floor(std::log10(span / 300)));
  return std::clamp(*parse_number(fmt::format("{:.12g}", std::round(value / unit) * unit)),
                    question_.low, question_.high);
}

void EdgeSearch::record(double value, bool success) {
  ++trials_;
  ++tried_[value].trials;
  tried_[value].successes += success ? 1 : 0;
  const double position = position_of(value);
  for (Curve& curve : curves_) {
    const double exponent =
        std::clamp((position - curve.edge) / curve.width - level_logit_, -40.0, 40.0);
    const double chance = kLuckyShare + (ceiling_ - kLuckyShare) / (1 + std::exp(exponent));
    curve.log_weight += std::log(success ? chance : 1 - chance);
  }
}

std::vector<double> EdgeSearch::weights() const {
  const double best = std::ranges::max(curves_, {}, &Curve::log_weight).log_weight;
  std::vector<double> shares;
  shares.reserve(curves_.size());
  double sum = 0;
  for (const Curve& curve : curves_) sum += shares.emplace_back(std::exp(curve.log_weight - best));
  for (double& share : shares) share /= sum;
  return shares;
}

std::vector<double> EdgeSearch::next_batch() const {
  const int count = std::min(kBatchTrials, question_.max_trials - trials_);
  const Edge now = edge();
  const bool is_sharp =
      position_of(now.interval_high) - position_of(now.interval_low) <= kSharpEnough;
  // This many successes in a row are what it takes to show the level without any model.
  const bool is_shown = trials_ >= std::log(0.05) / std::log(std::max(question_.level, 0.9));
  if (is_shown && (now.outside > 0.99 || (now.outside < 0.025 && is_sharp))) return {};

  const std::vector<double> shares = weights();
  std::vector<double> values;
  for (int at = 0; at < count; ++at) {
    if (trials_ == 0) {
      values.push_back(at % 2 == 0 ? question_.low : question_.high);
      continue;
    }
    // Each trial follows another likely curve. Most go near the level; the rest, on the far side of
    // the curve's middle, tell its width.
    const Curve& curve = curves_[quantile_index(shares, (at + 0.5) / count)];
    const bool tells_width = (at + trials_ / kBatchTrials) % 4 == 0;
    const double logit = tells_width ? std::copysign(0.7, -level_logit_) : 0.7 * level_logit_;
    values.push_back(rounded(value_at(curve.edge + (level_logit_ - logit) * curve.width)));
  }
  return values;
}

Edge EdgeSearch::edge() const {
  const std::vector<double> shares = weights();
  double everywhere = 0;
  double nowhere = 0;
  double falling = 0;
  for (std::size_t at = 0; at < curves_.size(); ++at) {
    const Curve& curve = curves_[at];
    if (curve.width > 0) falling += shares[at];
    if (curve.edge < 0 || curve.edge > 1)
      ((curve.edge > 1) == (curve.width > 0) ? everywhere : nowhere) += shares[at];
  }
  const bool holds_below = falling > 0.5;
  const auto edge_at = [&](double share) {
    const double value = value_at(curves_[quantile_index(shares, share)].edge);
    if (!question_.whole) return rounded(value);
    return holds_below ? std::floor(value) : std::ceil(value);
  };
  Edge found{holds_below ? Edge::Verdict::kHoldsBelow : Edge::Verdict::kHoldsAbove,
             edge_at(0.5),
             edge_at(0.025),
             edge_at(0.975),
             everywhere + nowhere,
             trials_};
  if (found.outside > 0.5)
    found.verdict =
        everywhere > nowhere ? Edge::Verdict::kHoldsEverywhere : Edge::Verdict::kHoldsNowhere;
  return found;
}

}  // namespace jdna
