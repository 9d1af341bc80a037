// Any text as a configuration, down to its checked sweep, and as CSV.
#include <cstdint>

#include "core/error.hpp"
#include "core/files/csv.hpp"
#include "workflow/config/yaml_reader.hpp"
#include "workflow/sweep/experiment.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string_view text = jdna::as_text({data, size});
  try {
    static_cast<void>(jdna::parse_csv(text, "fuzz.csv"));
  } catch (const jdna::Error&) {
  }
  // A configuration may name files, and the fuzzer is to open none outside its empty folder.
  if (text.find_first_of("/\\") != std::string_view::npos) return 0;
  try {
    const jdna::Configuration file =
        jdna::parse_configuration(jdna::parse_yaml(text, "fuzz.yaml", "/nonexistent"), "fuzz.yaml");
    const jdna::Experiment sweep(
        {file.top, file.experiments.empty() ? jdna::Scope{} : file.experiments[0].scope},
        file.path);
    static_cast<void>(sweep.settings_at(sweep.combinations() - 1));
  } catch (const jdna::Error&) {
  }
  return 0;
}
