#pragma once
#include <array>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "channel/channel_options.hpp"

namespace jdna::channel {

enum class ErrorKind : std::uint8_t { kSubstitution, kInsertion, kDeletion };

/// How the entries of a profile fall on the bases of a molecule.
struct ProfileLayout {
  std::size_t step_nt = 0;      ///< 0 stretches the profile to fit.
  bool from_both_ends = false;  ///< Steps count from the nearer end, as in a merged pair.
};

/// How prone each base of a molecule is to one kind of error: by base, position and context.
class SiteWeights {
 public:
  SiteWeights() = default;
  SiteWeights(ErrorKind kind, const ErrorKindOptions& options, ProfileLayout layout);

  [[nodiscard]] double at(std::string_view bases, std::size_t position) const;
  /// The factor of `at` that the position alone gives.
  [[nodiscard]] double of_position(std::size_t position, std::size_t length) const;
  /// The factor of `at` that the hot spots give.
  [[nodiscard]] double of_context(std::uint64_t context) const {
    return hot_spots_.empty() ? 1 : hot_spots_[context % hot_spots_.size()];
  }
  /// A hash of the bases around a position. It belongs to the chemistry, so no seed changes it.
  [[nodiscard]] std::uint64_t context(std::string_view bases, std::size_t position) const;

  [[nodiscard]] bool has_hot_spots() const { return !hot_spots_.empty(); }
  /// Whether every weight is 1.
  [[nodiscard]] bool flat() const { return flat_; }
  [[nodiscard]] double highest() const { return highest_; }
  [[nodiscard]] double mean_over(std::span<const std::string> molecules) const;
  [[nodiscard]] double mean_over_positions(std::size_t length) const;
  [[nodiscard]] double mean_over_random(std::size_t length) const;

 private:
  ErrorKind kind_ = ErrorKind::kSubstitution;
  std::array<double, 4> by_base_{1, 1, 1, 1};
  std::vector<double> profile_;
  ProfileLayout layout_;
  std::vector<double> homopolymers_;
  std::vector<double> hot_spots_;
  bool flat_ = true;
  double highest_ = 1;
};

}  // namespace jdna::channel
