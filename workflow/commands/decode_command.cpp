#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "codec/codec.hpp"
#include "core/error.hpp"
#include "core/files/sequence_file.hpp"
#include "core/images/image_file.hpp"
#include "core/log.hpp"
#include "core/text.hpp"
#include "workflow/cli/command.hpp"
#include "workflow/config/settings.hpp"

namespace jdna {
namespace {

std::vector<StrandEstimate> read_strand_estimates(const std::vector<std::string>& paths,
                                                  const SequenceFileOptions& options) {
  SequenceReader reader(paths, options);
  std::vector<StrandEstimate> strands;
  for (Read record; reader.next(record); record = {}) {
    strands.push_back(from_record(std::move(record)));
  }
  return strands;
}

/// The format that a name asks for, where it is one that we write.
std::optional<ImageFormat> picture_format_of_name(std::string_view path) {
  const std::string name = to_lower(path);
  if (name.ends_with(".png")) return ImageFormat::kPng;
  if (name.ends_with(".ppm") || name.ends_with(".pgm") || name.ends_with(".pnm")) {
    return ImageFormat::kPnm;
  }
  return std::nullopt;
}

/// Writes what the name asks for, and says what that was; nothing where it was not recovered.
std::string write_decoded(const std::string& path, const Decoded& decoded) {
  const std::optional<ImageFormat> wanted = picture_format_of_name(path);
  const bool as_stored =
      decoded.file && (!wanted || (decoded.complete && image_format(*decoded.file) == wanted));
  if (as_stored) {
    write_file(path, as_text(*decoded.file));
    return fmt::format("a file of {} bytes", decoded.file->size());
  }
  if (decoded.image) {
    write_image(path, *decoded.image);
    return fmt::format("a picture of {}x{}", decoded.image->width, decoded.image->height);
  }
  if (!decoded.file) return "";
  const std::string message = fmt::format(
      "{}: the stored file is no picture that can be read; any other name gets its {} bytes", path,
      decoded.file->size());
  if (decoded.complete) throw DataError(message);
  log_warning(message);
  return "";
}

void log_identifiers(const Decoded& decoded) {
  if (decoded.ids.empty()) return;
  std::vector<std::string> ids;
  for (const int id : decoded.ids) ids.push_back(std::to_string(id));
  log_info("identifiers found: " + join(ids, ", "));
  if (ids.size() > 1 && decoded.id) {
    log_info(fmt::format("this is {}; --id chooses another", *decoded.id));
  }
}

int run_decode(const Invocation& call) {
  const std::string output = call.value("output");
  call.refuse_overwriting(call.arguments, {output});
  const Settings settings = call.settings();

  std::vector<StrandEstimate> strands = read_strand_estimates(call.arguments, settings.reads);
  const std::size_t strand_count = strands.size();
  const Decoded decoded = decode(std::move(strands), settings.codec_settings(), IdSearch::kAll);
  log_identifiers(decoded);
  const std::string written = write_decoded(output, decoded);
  if (written.empty()) {
    log_error("nothing was written: " + decoded.note);
  } else {
    log_info(fmt::format("{}: {}, {}", decoded.codec, written,
                         decoded.complete ? "complete" : "damaged"));
    if (!decoded.note.empty()) log_warning(decoded.note);
  }

  const bool complete = decoded.complete && !written.empty();
  call.write_json({
      {"codec", decoded.codec.empty() ? Json() : Json(decoded.codec)},
      {"id", decoded.id ? Json(*decoded.id) : Json()},
      {"ids", decoded.ids},
      {"strands", strand_count},
      {"status", complete ? "exact" : (written.empty() ? "failed" : "degraded")},
      {"stored_bytes", decoded.file ? Json(decoded.file->size()) : Json()},
      {"width", decoded.image ? Json(decoded.image->width) : Json()},
      {"height", decoded.image ? Json(decoded.image->height) : Json()},
      {"note", decoded.note},
  });
  return complete ? kExitDone : kExitAnswerIsNo;
}

}  // namespace

Command decode_command() {
  return {
      .name = "decode",
      .summary = "Turn strands back into the picture or file",
      .arguments = "STRANDS... -o OUTPUT",
      .max_arguments = 10'000,
      .description =
          "The strands may be in any order and orientation, with or without preset primers;\n"
          "the codec and its settings are found in them. An OUTPUT ending in .png, .ppm or\n"
          ".pgm gets the picture, and any other the stored file, where the codec stores one.\n"
          "The exit status is 3 where not everything was recovered.",
      .example =
          "workflow decode consensus.fastq -o decoded.png\n"
          "workflow decode pool.fasta -o notes.pdf --id 2",
      .options = {{"output,o", "OUTPUT", "The picture or file to write", "", true},
                  {"id", "N", "Which file of the pool", "codec.id"},
                  {"codec", "NAME", "Needed only for external", "codec.name"}},
      .sections = {"codec", "strand", "reads"},
      .run = run_decode,
  };
}

}  // namespace jdna
