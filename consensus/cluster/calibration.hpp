#pragma once
#include <span>

#include "consensus/cluster/group.hpp"
#include "consensus/cluster/variants.hpp"

namespace jdna::cluster {

/// What a sample of the groups tells of errors, and so of what errors cannot explain.
struct Calibration {
  ErrorRates rates;
  /// The differences that two strands must show outside an index. It is above 1 where reads share
  /// errors, as copies of one faulty molecule do, or nanopore reads of a hard stretch.
  int least_evidence = 1;
  /// The odds, in nats, that a lone read must show to be a strand. They rise where errors come in
  /// bursts, which look like an index.
  double least_lone_odds = 6;
  int usual_reads = 1;  ///< Of a group.
};

[[nodiscard]] Calibration calibrate(const ReadSet& reads, const Noise& noise,
                                    std::span<const Group> groups);

}  // namespace jdna::cluster
