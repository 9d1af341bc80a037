#pragma once
#include <cstdint>
#include <vector>

#include "channel/channel_options.hpp"
#include "channel/stages/pcr.hpp"
#include "channel/stages/storage.hpp"
#include "channel/stages/synthesis.hpp"
#include "core/distributions.hpp"
#include "core/sequence.hpp"
#include "core/tally.hpp"

namespace jdna::channel {

/// The stored molecule from which a read descends.
struct Origin {
  std::size_t strand = 0;
  std::uint64_t molecule = 0;
};

/// The counts of the channel, drawn before any sequence: how many molecules of each strand survive,
/// and how likely each is to be read. Any read's origin follows from its number alone, so that
/// reads come out shuffled without being kept.
class Coverage {
 public:
  /// Throws ConfigError for more reads than the limit.
  Coverage(const Pool& pool, const Synthesis& synthesis, const Storage& storage, const Pcr& pcr,
           const SequencingOptions& sequencing, Seed seed);

  /// None where no molecule survived.
  [[nodiscard]] std::uint64_t reads() const { return reads_; }

  [[nodiscard]] Origin origin_of_read(std::uint64_t read, Random& random) const;
  /// A molecule drawn from the amplified pool.
  [[nodiscard]] Origin draw_origin(Random& random) const;

  /// Where strands were lost, given how many got a read.
  [[nodiscard]] Tally lost_strands(std::size_t strands_read) const;

 private:
  [[nodiscard]] std::vector<double> draw_weights(const Pool& pool, const Synthesis& synthesis,
                                                 const Storage& storage, const Pcr& pcr, Seed seed);
  [[nodiscard]] double luck(std::size_t strand, std::uint64_t molecule) const;
  [[nodiscard]] double total_luck(std::size_t strand, Random& random) const;
  [[nodiscard]] std::size_t strand_at(double share) const;
  [[nodiscard]] std::uint64_t draw_molecule(std::size_t strand, Random& random) const;

  std::vector<std::uint64_t> molecules_;  ///< A strand; empty where they are unlimited.
  std::vector<double> cumulative_;        ///< The share of the reads up to and with each strand.
  std::vector<std::uint32_t> guide_;      ///< Where to start looking in it, for equal steps.
  std::size_t never_made_ = 0;
  std::size_t survivors_ = 0;
  std::uint64_t luck_key_;
  double luck_reach_;
  std::uint64_t reads_ = 0;
  std::optional<Permutation> even_order_;
  double even_offset_ = 0;
};

}  // namespace jdna::channel
