#pragma once
#include <cstdint>
#include <string>
#include <vector>

#include "core/image.hpp"
#include "metrics/metrics.hpp"
#include "workflow/subjective/material.hpp"

namespace jdna::subjective {

inline constexpr std::size_t kMaxPairs = 2000;

/// A decoded picture with its original.
struct Stimulus {
  std::string picture;
  std::string reference;
  std::string decoded;
  std::uint64_t content = 0;  ///< The hash of the original's pixels.
  std::uint64_t pixels = 0;   ///< The hash of both pictures' pixels.
  double squared_error = 0;
};

/// In RGB even if it is gray, since the kind of file must not tell the two of a pair apart.
[[nodiscard]] Image load_shown_picture(const std::string& path);

/// Reads every picture, and gives those that differ, in the order of the items. Sets each item's
/// pair to its place among them, and its metrics where the material has none.
[[nodiscard]] std::vector<Stimulus> distinct_stimuli(Material& material,
                                                     const MetricOptions& metrics);

/// Throws DataError, which says what is missing, unless there is an order in which no content comes
/// twice in a row.
void require_separable_contents(const std::vector<Stimulus>& scored, const std::string& source);

/// The best, the worst and a middling one of `offered`, in the order shown. Others are put between
/// where a content would come twice in a row, also at the start of the scored pairs.
[[nodiscard]] std::vector<Stimulus> choose_training(std::vector<Stimulus> offered,
                                                    const std::vector<Stimulus>& scored,
                                                    const std::string& source);

}  // namespace jdna::subjective
