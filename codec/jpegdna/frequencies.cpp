#include "codec/jpegdna/frequencies.hpp"

#include <fmt/format.h>

#include <cmath>
#include <nlohmann/json.hpp>

#include "core/bytes.hpp"
#include "core/error.hpp"
#include "core/files/input_file.hpp"
#include "core/text.hpp"

namespace jdna::jpegdna {
namespace {

constexpr int kFrequenciesVersion = 1;
constexpr std::size_t kMaxFrequenciesBytes = 1 << 20;
constexpr std::uint64_t kMaxFrequency = std::uint64_t{1} << 44;  // Sums stay exact in a double.
constexpr std::uint64_t kFingerprints = 10'000;
constexpr std::array<const char*, 3> kColourSetNames = {"Y", "Cb", "Cr"};
constexpr std::string_view kFrequenciesRemedy = "`workflow frequencies` writes such a file";

void read_count_list(const nlohmann::json& file, const char* set, const char* list,
                     std::span<std::uint64_t> counts, const std::string& path) {
  const auto is_count = [](const nlohmann::json& item) {
    // Some programs write whole numbers as 12.0.
    const double value = item.is_number() ? item.get<double>() : -1;
    return value >= 0 && value <= kMaxFrequency && value == std::floor(value);
  };
  const nlohmann::json* items =
      file.contains(set) && file[set].contains(list) ? &file[set][list] : nullptr;
  if (items == nullptr || !items->is_array() || items->size() != counts.size() ||
      !std::all_of(items->begin(), items->end(), is_count)) {
    throw DataError(fmt::format("{}: {}.{} must be a list of {} whole numbers from 0 to {}; {}",
                                path, set, list, counts.size(), kMaxFrequency, kFrequenciesRemedy));
  }
  for (std::size_t at = 0; at < counts.size(); ++at) counts[at] = (*items)[at].get<std::uint64_t>();
}

SymbolCounts read_count_set(const nlohmann::json& file, const char* set, const std::string& path) {
  SymbolCounts counts;
  read_count_list(file, set, "freq_dc", counts.dc, path);
  read_count_list(file, set, "freq_ac", counts.ac, path);
  return counts;
}

nlohmann::json parse_frequencies(const std::string& path) {
  const std::string text = read_text(path, kMaxFrequenciesBytes);
  try {
    return nlohmann::json::parse(text);
  } catch (const nlohmann::json::parse_error& error) {
    const auto line =
        1 + std::ranges::count(std::string_view(text).substr(0, error.byte - 1), '\n');
    throw DataError(fmt::format("{}:{}: this is not JSON; {}", path, line, kFrequenciesRemedy));
  } catch (const nlohmann::json::out_of_range&) {
    throw DataError(fmt::format("{}: a number is too large; {}", path, kFrequenciesRemedy));
  }
}

void check_frequencies_version(const nlohmann::json& file, const std::string& path) {
  const auto version = file.find("version");
  if (version == file.end() || *version == kFrequenciesVersion) return;
  if (version->is_number_integer() && *version > kFrequenciesVersion) {
    throw DataError(
        fmt::format("{}: the file is in version {} of its format, and this program "
                    "reads version {}; use a later release",
                    path, version->dump(), kFrequenciesVersion));
  }
  throw DataError(fmt::format("{}: version must be the number {}; {}", path, kFrequenciesVersion,
                              kFrequenciesRemedy));
}

std::string count_set_json(const char* name, const SymbolCounts& counts) {
  std::vector<std::string> lines;
  for (std::size_t first = 0; first < kAcSymbols; first += kCategoriesPerRun) {
    const auto run =
        std::span(counts.ac).subspan(first, std::min(kCategoriesPerRun, kAcSymbols - first));
    lines.push_back(fmt::format("      {}", fmt::join(run, ", ")));
  }
  return fmt::format("  \"{}\": {{\n    \"freq_dc\": [{}],\n    \"freq_ac\": [\n{}\n    ]\n  }}",
                     name, fmt::join(counts.dc, ", "), join(lines, ",\n"));
}

}  // namespace

std::vector<SymbolCounts> Frequencies::for_planes(std::size_t planes) const {
  if (planes == 1) return {gray};
  std::vector<SymbolCounts> counts;
  for (std::size_t plane = 0; plane < planes; ++plane) counts.push_back(colour[plane % 3]);
  return counts;
}

void Frequencies::add(std::span<const PlaneCounts> planes) {
  gray += planes.front().all();
  for (std::size_t plane = 0; plane < planes.size(); ++plane)
    colour.at(plane) += planes[plane].all();
}

Frequencies read_frequencies(const std::string& path) {
  const nlohmann::json file = parse_frequencies(path);
  check_frequencies_version(file, path);
  const bool has_colour = file.contains("Y") || file.contains("Cb") || file.contains("Cr");
  Frequencies frequencies;
  for (std::size_t plane = 0; plane < kColourSetNames.size(); ++plane) {
    frequencies.colour[plane] =
        read_count_set(file, has_colour ? kColourSetNames[plane] : "gray", path);
  }
  frequencies.gray = read_count_set(file, file.contains("gray") ? "gray" : "Y", path);
  return frequencies;
}

std::optional<Frequencies> frequencies_from_file(const JpegDnaOptions& options) {
  const std::string& name = options.frequencies;
  if (name == kFrequenciesOfImage || name == kDefaultFrequencies) return std::nullopt;
  return read_frequencies(name);
}

std::string frequencies_json(const Frequencies& frequencies) {
  std::vector<std::string> sets = {count_set_json("gray", frequencies.gray)};
  for (std::size_t plane = 0; plane < kColourSetNames.size(); ++plane) {
    sets.push_back(count_set_json(kColourSetNames[plane], frequencies.colour[plane]));
  }
  return fmt::format("{{\n  \"format\": \"jpegdna-frequencies\",\n  \"version\": {},\n{}\n}}\n",
                     kFrequenciesVersion, join(sets, ",\n"));
}

int code_fingerprint(std::span<const SymbolCounts> planes) {
  std::string words;
  for (const SymbolCounts& counts : planes) {
    words += join(SymbolCoder(counts.dc).words(), " ") + '\n';
    words += join(SymbolCoder(counts.ac).words(), " ") + '\n';
  }
  return static_cast<int>(hash_text(words) % kFingerprints);
}

}  // namespace jdna::jpegdna
