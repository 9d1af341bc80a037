#include "metrics/opinion/opinion_scores.hpp"

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <numeric>

namespace jdna {
namespace {

// Scores have one decimal at most, so what is closer than this differs by rounding alone.
constexpr double kOpinionRounding = 1e-9;

double central_moment(std::span<const double> scores, double mean, int order) {
  double sum = 0;
  for (const double score : scores) sum += std::pow(score - mean, order);
  return sum / static_cast<double>(scores.size());
}

void count_far_scores(std::span<const double> scores, std::vector<ObserverScreening>& observers) {
  const MeanOpinion opinion = mean_opinion(scores).value_or(MeanOpinion{});
  const double deviation = opinion.deviation.value_or(0);
  if (deviation < kOpinionRounding) return;
  const double variance = central_moment(scores, opinion.mean, 2);
  const double kurtosis = central_moment(scores, opinion.mean, 4) / (variance * variance);
  const bool normal = std::abs(kurtosis - 3) <= 1 + kOpinionRounding;
  const double far = (normal ? 2 : std::sqrt(20.0)) * deviation - kOpinionRounding;
  for (std::size_t observer = 0; observer < scores.size(); ++observer) {
    if (scores[observer] >= opinion.mean + far) ++observers[observer].far_above;
    if (scores[observer] <= opinion.mean - far) ++observers[observer].far_below;
  }
}

}  // namespace

std::optional<MeanOpinion> mean_opinion(std::span<const double> scores) {
  if (scores.empty()) return std::nullopt;
  const auto count = static_cast<double>(scores.size());
  const double mean = std::accumulate(scores.begin(), scores.end(), 0.0) / count;
  if (scores.size() == 1) return MeanOpinion{.mean = mean};
  const double deviation = std::sqrt(central_moment(scores, mean, 2) * count / (count - 1));
  return MeanOpinion{mean, deviation, 1.96 * deviation / std::sqrt(count)};
}

std::vector<ObserverScreening> screen_observers(const std::vector<std::vector<double>>& scores) {
  std::vector<ObserverScreening> observers(scores.size());
  const std::size_t presentations = scores.empty() ? 0 : scores.front().size();
  std::vector<double> column(scores.size());
  for (std::size_t presentation = 0; presentation < presentations; ++presentation) {
    std::ranges::transform(scores, column.begin(),
                           [&](const auto& row) { return row[presentation]; });
    count_far_scores(column, observers);
  }
  for (ObserverScreening& observer : observers) {
    // (P + Q) / presentations > 0.05 and |P - Q| / (P + Q) < 0.3, in whole numbers.
    const int far = observer.far_above + observer.far_below;
    observer.rejected = 20 * static_cast<std::size_t>(far) > presentations &&
                        10 * std::abs(observer.far_above - observer.far_below) < 3 * far;
  }
  return observers;
}

}  // namespace jdna
