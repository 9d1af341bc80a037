#include <array>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <string>

#include "codec/helix/pool/pool_reader.hpp"
#include "codec/helix/pool/pool_writer.hpp"

namespace {

const jdna::Bytes kFuzzedFile(300, 42);

jdna::Pool pool_to_damage(double bits_per_nt, jdna::Protection protection) {
  return jdna::helix::PoolWriter({bits_per_nt, protection}, {{.length_nt = 100}}, 0)
      .write(kFuzzedFile);
}

}  // namespace

// Random strands would never get past the checks, so the input is a list of edits to a good pool:
// one byte for the pool, then the kind, strand, position and base of each edit.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const std::array<jdna::Pool, 3> pools = {
      pool_to_damage(1.0, jdna::Protection::kBalanced),
      pool_to_damage(1.0, jdna::Protection::kDropout),
      pool_to_damage(jdna::kMaxBitsPerNt, jdna::Protection::kDropout)};
  if (size == 0) return 0;
  jdna::Pool pool = pools[data[0] % pools.size()];
  for (std::size_t at = 1; at + 4 <= size; at += 4) {
    std::string& strand = pool[data[at + 1] % pool.size()];
    const std::size_t position = data[at + 2] % (strand.size() + 1);
    const std::string base(1, "ACGTN"[data[at + 3] % 5]);
    switch (data[at] % 6) {
      case 0:
        strand.replace(position, 1, base);
        break;
      case 1:
        strand.insert(position, base);
        break;
      case 2:
        strand.erase(position, 1);
        break;
      case 3:
        strand.resize(position);
        break;
      case 4:
        strand = jdna::reverse_complement(strand);
        break;
      default:
        strand = pools[data[at + 3] % pools.size()][data[at + 2] % 4];
    }
  }
  const auto read = jdna::helix::read_file_from(jdna::as_estimates(pool), 0);
  if (read.file && *read.file != kFuzzedFile) std::abort();
  return 0;
}
