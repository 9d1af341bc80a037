#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "codec/jpegdna/frequencies.hpp"
#include "codec/jpegdna/picture_encoder.hpp"
#include "core/files/output_file.hpp"
#include "core/log.hpp"
#include "workflow/cli/command.hpp"
#include "workflow/config/settings.hpp"

namespace jdna {
namespace {

int run_frequencies(const Invocation& invocation) {
  const std::string output = invocation.value("output");
  invocation.refuse_overwriting(invocation.arguments, {output});
  CodecSettings settings = invocation.settings().codec_settings();
  settings.codec.name = "jpegdna";
  settings.codec.jpegdna.frequencies = kFrequenciesOfImage;
  check_codec_settings(settings);

  jpegdna::Frequencies frequencies;
  if (invocation.arguments.empty()) frequencies = jpegdna::built_in_frequencies();
  for (const std::string& input : invocation.arguments) {
    const Source source = load_source(input, /*only_pixels=*/true);
    const jpegdna::PictureEncoder encoder(picture_of(source, "frequencies"), source.name, settings);
    frequencies.add(encoder.symbols(encoder.alpha_for(settings.codec)));
  }
  write_file(output, jpegdna::frequencies_json(frequencies));
  log_info(invocation.arguments.empty()
               ? "wrote the built-in frequencies"
               : fmt::format("pictures counted: {}", invocation.arguments.size()));
  invocation.write_json({{"pictures", invocation.arguments.size()}});
  return kExitDone;
}

}  // namespace

Command frequencies_command() {
  return {
      .name = "frequencies",
      .summary = "Count the symbols of pictures, as a file for codec.frequencies",
      .arguments = "[PICTURE...] -o FILE",
      .min_arguments = 0,
      .max_arguments = 100'000,
      .description =
          "With such a file the jpegdna codecs send no count strands; decoding then needs it too.\n"
          "Without pictures it writes the tables of codec.frequencies: default.",
      .example =
          "workflow frequencies photos/*.png --rate 0.5 -o counts.json\n"
          "workflow encode photo.png -o pool.fasta --rate 0.5 --set codec.frequencies=counts.json",
      .options = {{"output,o", "FILE", "the JSON file to write", "", true},
                  {"rate", "NT_PER_PIXEL", "the rate to count at", "codec.rate_nt_per_pixel"},
                  {"quality", "ALPHA", "the alpha to count at, in place of a rate",
                   "codec.quality"}},
      .sections = {"codec", "strand"},
      .run = run_frequencies,
  };
}

}  // namespace jdna
