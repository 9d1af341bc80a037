#pragma once
#include <string>
#include <vector>

#include "channel/channel_options.hpp"
#include "channel/errors/error_model.hpp"

namespace jdna::channel {

struct QualityGrade;

/// Gives a read quality scores that tell the truth: of the bases scored Q, a share 10^(-Q/10) are
/// marked as wrong. The errors come first, and the scores are drawn given them, by Bayes' rule.
class QualityModel {
 public:
  QualityModel() = default;
  /// `style` is flat, binned or fine; `length_nt` is that of a typical read.
  QualityModel(QualityStyle style, const ErrorModel& errors, std::size_t length_nt);

  /// Scores bases that `errors` marked at `factor` times its rates, and removes the marks.
  void score(std::string& bases, double factor, Random& random, std::string& qualities) const;

 private:
  const std::vector<QualityGrade>* grades_ = nullptr;  ///< Null where all scores are the same.
  std::vector<float> block_grades_;                    ///< Along the read, for a factor of 1.
  char flat_score_ = 0;
};

}  // namespace jdna::channel
