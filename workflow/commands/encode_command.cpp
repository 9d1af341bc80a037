#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "codec/codec.hpp"
#include "core/constraints.hpp"
#include "core/files/sequence_file.hpp"
#include "core/log.hpp"
#include "workflow/cli/command.hpp"
#include "workflow/config/settings.hpp"

namespace jdna {
namespace {

/// The rate columns of results.csv; null where one does not apply.
Json encoding_figures(const Source& source, const Encoded& encoded, const Settings& settings) {
  std::size_t total_nt = 0;
  for (const std::string& strand : encoded.strands) total_nt += strand.size();
  const auto nt = static_cast<double>(total_nt);
  const double insert_nt =
      nt - static_cast<double>(encoded.strands.size()) * settings.strand.primers.length_nt();
  const auto pixels = static_cast<double>(source.image ? source.image->pixels() : 0);
  const double raw_bits = source.image ? 8 * pixels * source.image->channels : 0;
  const double bits = 8 * static_cast<double>(encoded.stored_bytes.value_or(0));
  const auto where = [](bool applies, auto value) { return applies ? Json(value) : Json(); };
  const bool stored = encoded.stored_bytes.has_value();
  return {
      {"codec", settings.codec.name},
      {"id", settings.codec.id.value_or(0)},
      {"quality", where(encoded.quality.has_value(), encoded.quality.value_or(0))},
      {"stored_bytes", where(stored, encoded.stored_bytes.value_or(0))},
      {"strands", encoded.strands.size()},
      {"nucleotides", total_nt},
      {"nt_per_pixel", where(pixels > 0, nt / std::max(pixels, 1.0))},
      {"bits_per_nt", where(stored, bits / insert_nt)},
      {"compression_ratio", where(pixels > 0, raw_bits / nt)},
      {"bits_per_pixel", where(stored && pixels > 0, bits / std::max(pixels, 1.0))},
      {"note", encoded.note},
  };
}

std::string encoding_summary(const Json& figures, const Settings& settings) {
  std::string text =
      fmt::format("{}: {} strands, {} nt", settings.codec.name,
                  figures["strands"].get<std::size_t>(), figures["nucleotides"].get<std::size_t>());
  const auto add = [&](const char* name, std::string_view before, std::string_view unit) {
    if (figures[name].is_null()) return;
    text += fmt::format(", {}{:.4g}{}", before, figures[name].get<double>(), unit);
  };
  add("nt_per_pixel", "", " nt/pixel");
  add("bits_per_nt", "", " bits/nt");
  add("quality", "quality ", "");
  return text;
}

int run_encode(const Invocation& call) {
  const std::string& input = call.arguments.front();
  const std::string output = call.value("output");
  call.refuse_overwriting({input}, {output});
  const Settings settings = call.settings();
  check_codec_settings(settings.codec_settings());

  const Source source = load_source(input, needs_only_pixels(settings.codec_settings()));
  const Encoded encoded = encode(source, settings.codec_settings());
  write_pool(output, encoded.strands);

  Json figures = encoding_figures(source, encoded, settings);
  log_info(encoding_summary(figures, settings));
  if (!encoded.note.empty()) log_warning(encoded.note);
  if (call.has("json")) {
    figures["violating_strands"] = count_violating_strands(encoded.strands, settings.constraints);
  }
  call.write_json(figures);
  return kExitDone;
}

}  // namespace

Command encode_command() {
  return {
      .name = "encode",
      .summary = "Turn a picture or any file into a pool of strands",
      .arguments = "INPUT -o POOL",
      .description =
          "INPUT is a file, - for standard input, sample:NAME for a built-in picture,\n"
          "or random:N for N random bytes.",
      .example =
          "workflow encode photo.png -o pool.fasta --codec jpegdna --rate 0.5\n"
          "workflow encode notes.pdf -o pool.fasta --codec helix --primers truseq",
      .options = {{"output,o", "POOL", "The FASTA file to write", "", true},
                  {"codec", "NAME", "The codec", "codec.name"},
                  {"rate", "NT_PER_PIXEL", "The target rate", "codec.rate_nt_per_pixel"},
                  {"quality", "Q", "The codec's own knob, in place of a rate", "codec.quality"},
                  {"source", "FORMAT", "The kind of file to store", "codec.source"},
                  {"bits-per-nt", "B", "The net rate of helix, or max", "codec.bits_per_nt"},
                  {"id", "N", "Tells this file from others in one pool", "codec.id"}},
      .sections = {"codec", "strand", "constraints"},
      .run = run_encode,
  };
}

}  // namespace jdna
