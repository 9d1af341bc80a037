// Any text as a model file of the beam consensus.
#include <cstdint>

#include "consensus/beam/model_file.hpp"
#include "consensus/beam/search.hpp"
#include "core/bytes.hpp"
#include "core/error.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  try {
    const jdna::beam::Models models =
        jdna::beam::parse_models(jdna::as_text({data, size}), "fuzz.json");
    const jdna::beam::SearchModel steps(models.search);
  } catch (const jdna::Error&) {
  }
  return 0;
}
