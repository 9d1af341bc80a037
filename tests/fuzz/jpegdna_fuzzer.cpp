#include <cstddef>
#include <cstdint>
#include <tuple>

#include "codec/jpegdna/pool_decoder.hpp"
#include "codec/jpegdna/strands/strand_format.hpp"
#include "core/text.hpp"

// Each line is a strand, so the pools in tests/codec/pools/jpegdna/ serve as seeds. A line that has
// other bytes than ACGT and N gets bases for them and the right parity, so that mutations reach the
// parts behind that check.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  std::vector<jdna::StrandEstimate> strands;
  for (const std::string_view line : jdna::split(jdna::as_text({data, size}), '\n')) {
    if (line.starts_with('>')) continue;
    std::string bases(line);
    if (bases.find_first_not_of("ACGTN") != std::string::npos) {
      if (bases.size() < jdna::jpegdna::kMinInsertNt) continue;
      for (char& base : bases) {
        if (jdna::base_code(base) == jdna::kUnknownBase) base = jdna::kBases[base & 3];
      }
      const jdna::jpegdna::Layout layout{bases.size()};
      bases = jdna::jpegdna::frame_body(bases.substr(layout.head_at(), layout.head_nt()) +
                                            bases.substr(1, layout.identifier_at() - 1),
                                        0, {});
    }
    strands.push_back({.bases = std::move(bases)});
  }
  std::ignore = jdna::jpegdna::decode_pool(strands, {});
  return 0;
}
