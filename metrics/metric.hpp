#pragma once
#include <functional>
#include <memory>
#include <span>
#include <stdexcept>

#include "metrics/metrics.hpp"
#include "metrics/picture.hpp"

namespace jdna {

/// Thrown by a metric that has no value for these pictures. The text says why.
class UndefinedMetric : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Scores a picture of the reference's size. Called from several threads at once.
using Measure = std::function<double(const quality::Picture& distorted)>;

/// One row of metric_table.cpp, defined in a file measures/NAME_metric.cpp.
struct Metric {
  MetricInfo info;
  int min_side = 1;
  /// Does the reference's share of the work. The planes of `reference` outlive the result.
  Measure (*prepare)(const quality::Picture& reference, const MetricOptions& options) = nullptr;
  /// Optional: throws an `Error` for options with which `prepare` would.
  void (*check)(const MetricOptions& options) = nullptr;
};

[[nodiscard]] std::span<const Metric> metrics();

/// The `prepare` of a class that is constructed from the reference and has a method `score`.
template <class Prepared>
Measure prepare_as(const quality::Picture& reference, const MetricOptions& /*options*/) {
  return [prepared = std::make_shared<const Prepared>(reference)](
             const quality::Picture& distorted) { return prepared->score(distorted); };
}

}  // namespace jdna
