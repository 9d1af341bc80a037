#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <filesystem>

#include "codec/source.hpp"
#include "core/error.hpp"
#include "core/files/csv.hpp"
#include "core/files/input_file.hpp"
#include "core/files/output_file.hpp"
#include "core/images/image_file.hpp"
#include "core/log.hpp"
#include "workflow/config/yaml_reader.hpp"
#include "workflow/report/file_names.hpp"
#include "workflow/report/report.hpp"
#include "workflow/results/folder_claim.hpp"

// The names are those of JPEG AI, the nearest habit that the committee has published:
//   CODEC/bit/CODEC_NAME_RATE.fasta and CODEC/rec/CODEC_NAME_WxH_8bit_sRGB_RATE.png

namespace jdna::report {
namespace {

/// 00001_TE for 00001_TE_1744x2000.png, and smooth for sample:smooth.
std::string submitted_picture_name(std::string_view input) {
  if (is_sample(input)) input.remove_prefix(kSamplePrefix.size());
  std::string name = std::filesystem::path(input).replace_extension().string();
  for (std::size_t at = name.find('_'); at != std::string::npos; at = name.find('_', at + 1)) {
    const std::string field = name.substr(at + 1, name.find('_', at + 1) - at - 1);
    const bool is_size = field.size() >= 3 && std::ranges::count(field, 'x') == 1 &&
                         field.find_first_not_of("0123456789x") == std::string::npos;
    if (is_size) name.resize(at);
  }
  return safe_file_name(name);
}

class Submission {
 public:
  Submission(const RunFolder& run, std::string folder) : run_(run), folder_(std::move(folder)) {}

  /// Copies the files of a row, and gives their names below the folder; empty for one it lacks.
  std::vector<std::string> add(std::size_t row) {
    const std::string kept =
        fmt::format("{}/points/{}/", run_.path, safe_file_name(cell(row, "point")));
    if (!std::filesystem::exists(kept + "pool.fasta")) return {"", ""};
    const std::string codec = safe_file_name(cell(row, "codec"));
    const std::string place = condition_folders(row) + codec;
    const std::string start = codec + "_" + submitted_picture_name(cell(row, "input"));
    const std::string stem = place + "/bit/" + start;
    const std::string pool = names_.claim(stem + rate_field(row, kept));
    copy(read_bytes(kept + "pool.fasta"), pool + ".fasta");
    if (!std::filesystem::exists(kept + "decoded.png")) return {pool + ".fasta", ""};

    const Bytes file = read_bytes(kept + "decoded.png");
    const Image image = decode_image(file, kept + "decoded.png");
    const std::string picture =
        fmt::format("{}/rec/{}_{}x{}_8bit_{}{}.png", place, start, image.width, image.height,
                    image.channels == 1 ? "gray" : "sRGB", pool.substr(stem.size()));
    copy(file, picture);
    return {pool + ".fasta", picture};
  }

 private:
  [[nodiscard]] std::string cell(std::size_t row, std::string_view name) const {
    return std::string(run_.results.cell(row, name));
  }

  /// The names have no room for noise, length or trial, so each of those gets a folder.
  [[nodiscard]] std::string condition_folders(std::size_t row) const {
    const std::vector<ExperimentFacts>& experiments = run_.facts.experiments;
    std::string path;
    for (const ExperimentFacts& experiment : experiments) {
      if (experiment.name != as_in_run_facts(cell(row, "experiment"))) continue;
      if (experiments.size() > 1) path += safe_file_name(experiment.name) + "/";
      for (const std::string& key : experiment.swept_keys) {
        if (key == "codec.name" || key == "codec.rate_nt_per_pixel" || key == "codec.quality")
          continue;
        path += safe_file_name(key + "=" + cell(row, key)) + "/";
      }
    }
    const std::string trial = cell(row, "trial");
    return trial == "1" ? path : path + safe_file_name("trial=" + trial) + "/";
  }

  /// The target rate in hundredths of a nucleotide a pixel; without a target, the rate reached.
  [[nodiscard]] std::string rate_field(std::size_t row, const std::string& kept) const {
    const Value config = read_yaml(kept + "config.yaml");
    const Value* codec = config.find("codec");
    const Value* target = codec != nullptr ? codec->find("rate_nt_per_pixel") : nullptr;
    std::optional<double> rate = target != nullptr ? parse_number(target->text) : std::nullopt;
    if (!rate) rate = parse_number(cell(row, "nt_per_pixel"));
    return rate ? fmt::format("_{:03}", std::lround(*rate * 100)) : "";
  }

  void copy(ByteView file, const std::string& name) const {
    const std::filesystem::path path = std::filesystem::path(folder_) / name;
    make_folder(path.parent_path());
    write_file(path, as_text(file));
  }

  const RunFolder& run_;
  std::string folder_;
  DistinctNames names_;
};

}  // namespace
}  // namespace jdna::report

void jdna::write_submission(const RunFolder& run, const std::string& folder) {
  std::error_code unreadable;
  if (!std::filesystem::is_directory(run.path + "/points", unreadable)) {
    throw DataError(
        fmt::format("{}: its pools and pictures were not kept; run it with --keep", run.path));
  }
  if (std::filesystem::exists(folder, unreadable) &&
      !std::filesystem::is_empty(folder, unreadable)) {
    throw ConfigError(
        fmt::format("{}: is not empty; give a new folder for the submission", folder));
  }
  make_folder(folder);
  report::Submission submission(run, folder);
  const auto line = [](std::vector<std::string> files, const std::vector<std::string>& cells) {
    files.insert(files.end(), cells.begin(), cells.end());
    return csv_line(files);
  };
  std::string summary = line({"pool", "decoded"}, run.results.columns());
  for (std::size_t row = 0; row < run.results.rows(); ++row)
    summary += line(submission.add(row), run.results.cells(row));
  write_file(folder + "/summary.csv", summary);
  log_info(
      fmt::format("Wrote the files of {} rows and summary.csv to {}", run.results.rows(), folder));
}
