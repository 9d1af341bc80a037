#pragma once
#include <optional>
#include <string>
#include <vector>

#include "metrics/opinion/opinion_scores.hpp"
#include "workflow/subjective/study.hpp"
#include "workflow/subjective/votes.hpp"

namespace jdna::subjective {

/// One condition over all its pictures and trials. Each observer's mean counts as one score.
struct ConditionScore {
  std::string condition;
  std::string series;
  std::size_t decoded = 0;
  std::size_t failed = 0;
  std::optional<double> mean_rate;
  std::optional<MeanOpinion> score;
};

/// Over the pairs for which the metric is defined.
struct MetricAgreement {
  std::string metric;
  std::size_t pairs = 0;
  std::optional<double> pearson;
  std::optional<double> spearman;
};

struct Analysis {
  Study study;
  Ballots ballots;
  std::vector<ObserverScreening> screening;  ///< One for each accepted ballot.
  std::size_t kept_observers = 0;
  std::size_t simulated_observers = 0;
  std::vector<std::optional<MeanOpinion>> scores;      ///< By pair, of the observers kept.
  std::vector<std::optional<MeanOpinion>> unscreened;  ///< By pair, of all observers.
  std::vector<ConditionScore> conditions;
  std::vector<MetricAgreement> agreements;
  std::vector<std::string> warnings;

  [[nodiscard]] std::optional<MeanOpinion> score_of(const Item& item) const {
    return item.pair ? scores[*item.pair] : std::nullopt;
  }
};

[[nodiscard]] Analysis analyze_study(Study study, Ballots ballots);

}  // namespace jdna::subjective
