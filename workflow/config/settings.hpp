#pragma once
#include <cstdint>
#include <string>
#include <vector>

#include "channel/channel_options.hpp"
#include "codec/codec_options.hpp"
#include "consensus/consensus_options.hpp"
#include "core/files/sequence_file.hpp"
#include "core/random.hpp"
#include "metrics/metrics.hpp"
#include "selector/selector_options.hpp"

namespace jdna {

/// The value of every configuration key.
struct Settings {
  std::string name;
  std::string experiment;
  std::uint64_t seed = 1;
  int trials = 1;
  int first_trial = 1;
  std::vector<std::string> inputs;
  CodecOptions codec;
  StrandLayout strand;
  Constraints constraints;
  std::string channel_preset = "high-fidelity";
  ChannelOptions channel;
  SequenceFileOptions reads;
  SelectorOptions selector;
  ConsensusOptions consensus;
  MetricOptions metrics;

  [[nodiscard]] CodecSettings codec_settings() const { return {codec, strand, constraints, seed}; }
  [[nodiscard]] Seed trial_seed() const { return {seed, static_cast<std::uint64_t>(first_trial)}; }
};

}  // namespace jdna
