#pragma once
#include <cstdint>
#include <deque>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "metrics/metrics.hpp"
#include "workflow/pipeline/outcome.hpp"
#include "workflow/results/run_folder.hpp"

namespace jdna::report {

/// A row of results.csv. Its figures stay in the run's tables, so that a large sweep stays small.
struct Row {
  const RunFolder* run = nullptr;
  std::uint32_t index = 0;              ///< In the run's results.
  std::optional<std::uint32_t> timing;  ///< Its row in the run's timings.
  Status status = Status::kUnknown;
  std::vector<std::uint32_t> counts;  ///< Its rows in the run's counts.
  std::vector<std::uint32_t> levels;  ///< One for each factor of its study.

  /// Both are empty where the results lack the column.
  [[nodiscard]] std::string_view text(std::string_view column) const;
  [[nodiscard]] std::optional<double> number(std::string_view column) const;
};

/// Something in which the rows of a study can differ.
struct Factor {
  enum class Role : std::uint8_t {
    kInput,
    kSubject,    ///< What is compared: the codec, or the run.
    kRate,       ///< Moves along a rate-quality curve.
    kVariant,    ///< Any other setting of the codec.
    kCondition,  ///< What the strands are like, and what they go through.
  };

  std::string key;
  Role role = Role::kCondition;
  std::vector<std::string> levels;
  std::vector<double> values;  ///< Of the levels, rising, where all are numbers; else empty.
  std::size_t index = 0;       ///< In `Study::factors` and `Row::levels`.
};

using Factors = std::vector<const Factor*>;
using Rows = std::vector<const Row*>;

/// The rows of one experiment, from all the runs that have it.
struct Study {
  std::string name;
  std::vector<Factor> factors;             ///< The input, the codec, the run, the swept keys.
  std::vector<const MetricInfo*> metrics;  ///< Those with a value, PSNR-Y first.
  std::deque<Row> rows;

  [[nodiscard]] const Factor& input() const { return factors[0]; }
  [[nodiscard]] const Factor& codec() const { return factors[1]; }
  [[nodiscard]] const Factor& run() const { return factors[2]; }
  [[nodiscard]] Rows all_rows() const;
  /// The factors of these roles that have more than one level.
  [[nodiscard]] Factors varying(std::initializer_list<Factor::Role> roles) const;
};

/// More levels than this, of any key but a rate, are joined into ranges.
inline constexpr std::size_t kMaxLevels = 40;
inline constexpr std::string_view kRangeWord = " to ";

/// The level of `Study::input` in a replay that was given no original.
inline constexpr std::string_view kNoInput = "no original";

/// What tells the runs apart: their names, or else their folders.
[[nodiscard]] std::vector<std::string> run_labels(std::span<const RunFolder> runs);

/// Experiments of one name are one study, and so are runs that have one experiment each.
/// Throws DataError for a row of an unknown experiment.
[[nodiscard]] std::vector<Study> gather_studies(std::span<const RunFolder> runs);

}  // namespace jdna::report
