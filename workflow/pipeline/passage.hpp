#pragma once
#include <vector>

#include "channel/channel.hpp"
#include "selector/selector.hpp"
#include "workflow/pipeline/stored_pool.hpp"

namespace jdna {

/// One trip of a pool through the channel and back to a picture. Points that differ only in later
/// stages share one, and repeat only the stages that differ.
class Passage {
 public:
  /// Without `holds_reads`, reads are given up to the next stage, and no stage can be repeated.
  Passage(Original& original, const StoredPool& pool, const Route& route, bool holds_reads)
      : original_(original), pool_(pool), route_(route), holds_reads_(holds_reads) {}

  /// Runs the stages from `changed` on, which is the channel the first time. A stage's failure is
  /// reported in the result.
  [[nodiscard]] Outcome run(const Settings& settings, Stage changed);

  // What the last `run` made; null for a stage that did not run.
  [[nodiscard]] const std::vector<Read>* reads() const { return made(Stage::kChannel, reads_); }
  [[nodiscard]] const std::vector<Read>* mates() const {
    return mates_.empty() ? nullptr : made(Stage::kChannel, mates_);
  }
  [[nodiscard]] const std::vector<Read>* selected() const {
    return made(Stage::kSelect, selected_);
  }
  [[nodiscard]] const std::vector<StrandEstimate>* strands() const {
    return made(Stage::kConsensus, strands_);
  }
  [[nodiscard]] const Decoded* decoded() const { return made(Stage::kDecode, decoded_); }

 private:
  template <class Result>
  [[nodiscard]] const Result* made(Stage stage, const Result& result) const {
    return route_.passes(stage) && stage <= reached_ ? &result : nullptr;
  }

  /// The reads that `stage` is given.
  std::vector<Read> hand_over(Stage stage, std::vector<Read>& own,
                              const std::vector<Read>& replayed) const;
  void run_stage(Stage stage, const Settings& settings);
  void sequence(const Settings& settings);
  void select(const Settings& settings);
  void cluster(const Settings& settings);
  void decode_strands(const Settings& settings);
  void score(const Settings& settings);
  void count(const Settings& settings, Outcome& outcome) const;
  void judge(Outcome& outcome) const;
  [[nodiscard]] bool met_other_codec(const Settings& settings) const;
  [[nodiscard]] bool has_comparable_picture() const;
  [[nodiscard]] SelectorTarget selector_target(const Settings& settings) const;

  Original& original_;
  const StoredPool& pool_;
  const Route& route_;
  bool holds_reads_;

  Stage reached_ = Stage::kEncode;  ///< The last stage whose result below is valid.
  std::vector<Read> reads_;
  std::vector<Read> mates_;
  ChannelReport channel_report_;
  std::vector<Read> selected_;
  SelectorReport selector_report_;
  std::vector<StrandEstimate> strands_;
  Decoded decoded_;
  std::vector<Score> scores_;
};

}  // namespace jdna
