#include <cstddef>
#include <cstdint>

#include "core/error.hpp"
#include "metrics/measures/vmaf/model.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  try {
    const jdna::quality::VmafModel model({reinterpret_cast<const char*>(data), size}, "model");
    (void)model.score({1, 0, 1, 1, 1, 1});
  } catch (const jdna::Error&) {
    // A refusal is a right answer.
  }
  return 0;
}
