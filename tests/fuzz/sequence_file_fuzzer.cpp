#include <sys/mman.h>
#include <unistd.h>

#include <cstdint>
#include <cstdlib>
#include <string>

#include "core/error.hpp"
#include "core/files/sequence_file.hpp"

namespace {

void require_valid(const jdna::Read& read) {
  if (read.bases.find_first_not_of("ACGTN") != std::string::npos) std::abort();
  if (!read.qualities.empty() && read.qualities.size() != read.bases.size()) std::abort();
}

}  // namespace

// The first byte chooses the reader; the rest is a sequence file or an order sheet.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const int file = memfd_create("input", 0);
  static const std::string path = "/proc/self/fd/" + std::to_string(file);
  if (size == 0) return 0;
  if (ftruncate(file, 0) != 0 || pwrite(file, data + 1, size - 1, 0) < 0) std::abort();
  try {
    if (data[0] % 3 == 0) {
      for (const std::string& strand : jdna::read_named_pool(path).strands)
        if (strand.empty() || strand.find_first_not_of("ACGT") != std::string::npos) std::abort();
    } else {
      for (const auto& group :
           jdna::read_grouped_sequences(path, {.quality_offset = data[0] % 3 == 1 ? 33 : 64}))
        for (const jdna::Read& read : group) require_valid(read);
    }
  } catch (const jdna::Error&) {
    return 0;
  }
  return 0;
}
