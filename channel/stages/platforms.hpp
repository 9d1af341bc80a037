#pragma once
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "channel/channel_options.hpp"

namespace jdna::channel {

/// What a sequencer does where the options do not say otherwise. Fields are as in the options.
struct PlatformFigures {
  std::string_view name;
  ErrorOptions errors;
  std::optional<ErrorKindOptions> mate_substitution;  ///< Where the second read of a pair differs.
  QualityStyle qualities = QualityStyle::kFlat;
  /// It reads for a set number of cycles: past a short molecule, and a whole one from both ends.
  bool reads_by_cycle = true;
  double reverse_share = 0;
  double junk = 0;
  double chimeras = 0;
  double cut_start = 0;
  double cut_end = 0;
  std::string start_adapter;
  std::string end_adapter;
  std::vector<double> extra_start_nt;
  std::vector<double> extra_end_nt;
};

[[nodiscard]] const PlatformFigures& platform_figures(Platform platform);

}  // namespace jdna::channel
