#pragma once
#include <span>
#include <string>

#include "channel/channel_options.hpp"
#include "channel/errors/end_lengths.hpp"
#include "channel/errors/error_model.hpp"

namespace jdna::channel {

/// Makes molecules of a strand: unevenly many, each with errors of its own.
class Synthesis {
 public:
  /// The options with the stage's own figures where they were unset.
  [[nodiscard]] static SynthesisOptions with_figures(SynthesisOptions options);

  /// `sample` stands for the strands that it will make.
  Synthesis(const ChannelOptions& channel, std::span<const std::string> sample);

  /// The logarithm of a strand's abundance, or minus infinity where none of it was made.
  [[nodiscard]] double draw_log_abundance(Random& random) const;

  /// Turns a strand into one molecule of it.
  void make_molecule(std::string& bases, Random& random, ErrorWork& work) const;

  [[nodiscard]] std::string describe() const;

 private:
  std::string_view method_;
  StageErrors figures_;
  ErrorModel errors_;
  double coverage_sigma_;
  double dropout_;
  EndLengths lost_start_;
  EndLengths lost_end_;
};

}  // namespace jdna::channel
