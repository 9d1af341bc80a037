#include <sys/mman.h>
#include <unistd.h>

#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <string>

#include "workflow/subjective/votes.hpp"

// Whatever a votes file holds, it is either accepted whole or left out.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const int file = memfd_create("votes", 0);
  if (ftruncate(file, 0) != 0 || pwrite(file, data, size, 0) < 0) std::abort();
  const jdna::subjective::Study study{.id = "s", .pairs = {{"p", "a", "b"}}};
  const auto ballots =
      jdna::subjective::read_ballots(study, {"/proc/self/fd/" + std::to_string(file)});
  if (ballots.accepted.size() + ballots.left_out.size() != 1) std::abort();
  for (const auto& ballot : ballots.accepted)
    if (ballot.differences.size() != 1 || !(std::abs(ballot.differences[0]) <= 100)) std::abort();
  return 0;
}
