#include <cstddef>
#include <cstdint>
#include <tuple>

#include "codec/codec.hpp"
#include "core/text.hpp"

// Each line is a strand, so the pools in tests/codec/pools/ serve as seeds. Other bytes than ACGT
// are folded onto them, which lets mutations make substitutions.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  std::vector<jdna::StrandEstimate> strands;
  for (const std::string_view line : jdna::split(jdna::as_text({data, size}), '\n')) {
    if (line.starts_with('>')) continue;
    std::string bases(line);
    for (char& base : bases) {
      if (base != 'N' && jdna::base_code(base) == jdna::kUnknownBase) base = jdna::kBases[base & 3];
    }
    strands.push_back({.bases = std::move(bases)});
  }
  // Damage is reported in the result, so that not even a jdna::Error may come out.
  std::ignore = jdna::decode(std::move(strands), {});
  return 0;
}
