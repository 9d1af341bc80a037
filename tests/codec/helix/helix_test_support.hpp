#pragma once
#include <string>
#include <vector>

#include "codec/helix/pool/pool_reader.hpp"
#include "codec/helix/pool/pool_writer.hpp"
#include "core/random.hpp"

namespace jdna::helix {

inline Random test_random(std::uint64_t seed) { return {Seed{seed, 1}, "helix test"}; }

inline Bytes test_file(std::size_t size, std::uint64_t seed = 1) {
  Random random = test_random(seed);
  Bytes file(size);
  for (std::uint8_t& byte : file) byte = static_cast<std::uint8_t>(random.next());
  return file;
}

inline Word test_word(std::size_t bits, Random& random) {
  Word word{};
  for (std::size_t limb = 0; limb < limbs_for(bits); ++limb)
    word[limb] = random.next() & low_ones(bits - 64 * limb);
  return word;
}

inline Pool test_pool(const Bytes& file, const HelixOptions& options, int id = 0,
                      const Demands& demands = {}) {
  return PoolWriter(options, demands, id).write(file);
}

inline ReadFile read_test_pool(const Pool& pool, int id = 0) {
  return read_file_from(as_estimates(pool), id);
}

/// Substitutions, deletions and insertions, a third of `rate` each.
inline std::string with_errors(const std::string& strand, double rate, Random& random) {
  std::string read;
  for (const char base : strand) {
    const std::uint64_t kind = random.chance(rate) ? random.below(3) : 3;
    if (kind == 0) read += kBases[(base_code(base) + 1 + random.below(3)) % 4];
    if (kind == 1) read += kBases[random.below(4)];
    if (kind == 1 || kind == 3) read += base;
  }
  return read;
}

/// Shuffles the strands and turns about half of them round.
inline Pool mixed_up(Pool pool, Random& random) {
  random.shuffle(pool);
  for (std::string& strand : pool)
    if (random.chance(0.5)) strand = reverse_complement(strand);
  return pool;
}

}  // namespace jdna::helix
