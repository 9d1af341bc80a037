#pragma once
#include <string>
#include <vector>

#include "workflow/subjective/analysis.hpp"

// The first row of each table holds its titles.
namespace jdna::subjective {

using Rows = std::vector<std::vector<std::string>>;

/// For people, tables have fewer columns and digits.
enum class Reader { kProgram, kPerson };

[[nodiscard]] Rows score_rows(const Analysis& analysis, Reader reader);
[[nodiscard]] Rows condition_rows(const Analysis& analysis, Reader reader);
[[nodiscard]] Rows correlation_rows(const Analysis& analysis, Reader reader);
/// Every votes file, also those left out.
[[nodiscard]] Rows observer_rows(const Analysis& analysis);

/// The rows as CSV, each with the number of simulated observers at its end.
[[nodiscard]] std::string labelled_csv(Rows rows, const Analysis& analysis);

}  // namespace jdna::subjective
