// Prints three reads of one strand, from a channel without noise.
#include <cstdio>

#include "channel/channel.hpp"

int main() {
  const jdna::Pool pool{"ACGTTGCAAGCTTCGAACGTTGCAAGCTTCGA"};
  jdna::ChannelOptions options;
  options.sequencing.depth = 3;
  jdna::simulate_channel(pool, {}, options, {.value = 1},
                         [](std::vector<jdna::Read>& reads, std::vector<jdna::Read>& /*mates*/) {
                           for (const jdna::Read& read : reads) std::puts(read.bases.c_str());
                         });
}
