#include "core/strand_layout.hpp"

#include <array>

namespace jdna {

std::span<const PrimerPreset> primer_presets() {
  // Illumina's short TruSeq sites, as DT4DDS uses them, and its small-RNA sites, which DNA Fountain
  // and the JPEG DNA Benchmark Codec use.
  static const std::array<PrimerPreset, 2> presets{{
      {"truseq", {"ACACGACGCTCTTCCGATCT", "AGATCGGAAGAGCACACGTCT"}},
      {"small-rna", {"GTTCAGAGTTCTACAGTCCGACGATC", "TGGAATTCTCGGGTGCCAAGG"}},
  }};
  return presets;
}

}  // namespace jdna
