#include "workflow/sweep/inputs.hpp"

#include <fmt/core.h>
#include <fnmatch.h>

#include <algorithm>
#include <filesystem>
#include <map>
#include <set>

#include "codec/source.hpp"
#include "core/error.hpp"
#include "core/images/samples.hpp"
#include "core/log.hpp"
#include "core/parallel.hpp"
#include "workflow/sweep/fingerprint.hpp"
#include "workflow/sweep/picture_files.hpp"

namespace jdna {
namespace {

using Path = std::filesystem::path;

// Part by part, so that brackets in the name of a folder that exists are not taken for a pattern.
std::vector<Path> matching_paths(const Path& pattern) {
  std::vector<Path> matches{pattern.root_path()};
  std::error_code unreadable;
  for (const Path& part : pattern.relative_path()) {
    std::vector<Path> next;
    for (const Path& folder : matches) {
      if (std::filesystem::exists(folder / part, unreadable)) {
        next.push_back(folder / part);
        continue;
      }
      for (const auto& entry : std::filesystem::directory_iterator(folder, unreadable)) {
        if (fnmatch(part.c_str(), entry.path().filename().c_str(), FNM_PERIOD) == 0)
          next.push_back(entry);
      }
    }
    matches = std::move(next);
  }
  std::ranges::sort(matches);
  return matches;
}

std::vector<Path> files_of_input(const std::string& input, const std::string& where) {
  std::vector<Path> files;
  std::vector<Path> passed_over;
  const std::vector<Path> matches = matching_paths(input);
  if (matches.empty()) {
    throw DataError(fmt::format(
        "{}: there is no input {}; check the name (in a file, it is relative to that file)", where,
        input));
  }
  for (const Path& match : matches) {
    if (std::filesystem::is_directory(match)) {
      for (const Path& file : matching_paths(match / "*")) {
        if (!std::filesystem::is_regular_file(file)) continue;
        (format_of_suffix(file) ? files : passed_over).push_back(file);
      }
    } else if (std::filesystem::is_regular_file(match)) {
      files.push_back(match);
    } else {
      throw DataError(fmt::format(
          "{}: the input {} is no ordinary file, and a run reads it again; save it first", where,
          input));
    }
  }
  if (files.empty()) {
    throw DataError(fmt::format(
        "{0}: the folder {1} holds no pictures; for other files give a pattern, '{1}/*'", where,
        input));
  }
  if (!passed_over.empty()) {
    log_warning(fmt::format(
        "{}{}: passed over, as a folder stands for its PNG, PNM, JPEG, JPEG 2000, JPEG XL and AVIF "
        "files; convert other pictures to PNG",
        passed_over[0].string(),
        passed_over.size() == 1 ? "" : fmt::format(" and {} more", passed_over.size() - 1)));
  }
  return files;
}

std::string last_parts(const std::string& path, std::size_t count) {
  std::size_t start = path.size();
  for (; count > 0; --count) {
    start = start == 0 ? std::string::npos : path.rfind('/', start - 1);
    if (start == std::string::npos) return path;
  }
  return path.substr(start + 1);
}

}  // namespace

std::vector<std::string> built_in_inputs() {
  std::vector<std::string> inputs;
  for (const auto& name : sample_names())
    inputs.push_back(fmt::format("{}{}", kSamplePrefix, name));
  return inputs;
}

std::vector<std::string> expand_inputs(const std::vector<std::string>& given,
                                       const std::string& where) {
  std::vector<std::string> paths;
  std::set<std::string> seen;
  for (const std::string& input : given) {
    for (const Path& file :
         is_built_in_source(input) ? std::vector<Path>{input} : files_of_input(input, where)) {
      if (seen.insert(file).second) paths.push_back(file);
    }
  }
  return paths;
}

std::vector<InputFacts> describe_inputs(const std::vector<std::string>& paths) {
  std::vector<InputFacts> inputs(paths.size());
  parallel_each(paths.size(), [&](std::size_t at) {
    const std::string& path = paths[at];
    inputs[at].path = path;
    inputs[at].hash =
        hash_name(is_built_in_source(path) ? hash_bytes(load_source(path).file) : hash_file(path));
  });
  const auto is_unnamed = [](const InputFacts& input) { return input.name.empty(); };
  for (std::size_t parts = 1; std::ranges::any_of(inputs, is_unnamed); ++parts) {
    std::map<std::string, int> uses;
    for (const std::string& path : paths) ++uses[last_parts(path, parts)];
    for (InputFacts& input : inputs) {
      const std::string name = last_parts(input.path, parts);
      if (is_unnamed(input) && uses[name] == 1) input.name = name;
    }
  }
  return inputs;
}

}  // namespace jdna
