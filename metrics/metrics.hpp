#pragma once
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/image.hpp"

namespace jdna {

/// In the order of the columns of results.csv: the nine of the Common Test Conditions, then
/// psnr_hvs.
[[nodiscard]] std::span<const std::string_view> metric_names();

struct MetricOptions {
  std::vector<std::string> names{"all"};
  std::string vmaf_model;  ///< Empty: VMAF_MODEL, then the usual data folders.
};

struct Score {
  std::string_view metric;
  std::optional<double> value;  ///< Always finite.
  std::string why_undefined;
};

/// Scores pictures against one reference, whose share of the work is done once.
class Scorer {
 public:
  Scorer(const Image& reference, const MetricOptions& options);
  ~Scorer();

  /// The chosen metrics, in the order of `metric_names`. Throws DataError for another size.
  /// Safe to call from several threads at once.
  [[nodiscard]] std::vector<Score> score(const Image& distorted) const;

 private:
  struct Prepared;
  std::unique_ptr<Prepared> prepared_;
};

}  // namespace jdna
