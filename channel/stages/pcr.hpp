#pragma once
#include <span>
#include <string>
#include <string_view>

#include "channel/channel_options.hpp"
#include "channel/errors/error_model.hpp"

namespace jdna::channel {

/// The two amplifications, before and after storage.
class Pcr {
 public:
  /// The options with the stage's own figures where they were unset.
  [[nodiscard]] static PcrOptions with_figures(PcrOptions options);

  /// `sample` stands for the molecules that it will copy.
  Pcr(const ChannelOptions& channel, std::span<const std::string> sample);

  [[nodiscard]] int cycles_before() const { return cycles_before_; }
  [[nodiscard]] int cycles_after() const { return cycles_after_; }

  /// The logarithm of what one cycle multiplies a strand by. It is the same in both PCRs.
  [[nodiscard]] double draw_log_growth(std::string_view strand, Random& random) const;

  /// The variance, about a mean of 1, of a stored molecule's offspring: the first cycles' luck.
  [[nodiscard]] double luck_variance() const;

  /// The errors of the lineage that led to a stored molecule.
  void copy_before(std::string& bases, Random& random, ErrorWork& work) const;

  /// The errors of the lineage from a stored molecule to one read. Those of the first cycles come
  /// from the molecule's stream, so that one made in cycle j reaches 2^-j of its reads.
  void copy_after(std::string& bases, const Random& molecule, Random& read, ErrorWork& work) const;

  [[nodiscard]] bool draw_chimera(Random& random) const {
    return chimeras_ > 0 && random.chance(chimeras_);
  }

  /// A copy that was begun on `bases` and finished on `other`.
  static void switch_template(std::string& bases, std::string_view other, Random& random);

  [[nodiscard]] std::string describe() const;

 private:
  std::string_view polymerase_;
  StageErrors figures_;
  ErrorModel errors_;
  int cycles_before_;
  int cycles_after_;
  int shared_cycles_;
  double share_per_cycle_;
  double efficiency_;
  double efficiency_sd_;
  double gc_bias_;
  double chimeras_;
};

}  // namespace jdna::channel
