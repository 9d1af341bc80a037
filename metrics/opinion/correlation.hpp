#pragma once
#include <optional>
#include <span>

namespace jdna {

/// Of two lists of one length. Nothing for fewer than three values, or where a list is constant.
[[nodiscard]] std::optional<double> pearson_correlation(std::span<const double> x,
                                                        std::span<const double> y);

/// The Pearson correlation of the ranks. Equal values share the mean of their ranks.
[[nodiscard]] std::optional<double> spearman_correlation(std::span<const double> x,
                                                         std::span<const double> y);

}  // namespace jdna
