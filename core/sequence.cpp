#include "core/sequence.hpp"

#include <algorithm>

namespace jdna {

std::string reverse_complement(std::string_view bases) {
  std::string opposite(bases.size(), 'N');
  std::transform(bases.rbegin(), bases.rend(), opposite.begin(),
                 [](char base) { return "TGCAN"[base_code(base)]; });
  return opposite;
}

void turn_round(Read& read) {
  read.bases = reverse_complement(read.bases);
  std::reverse(read.qualities.begin(), read.qualities.end());
}

}  // namespace jdna
