#include "workflow/commands/picture_pairs.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <map>
#include <set>

#include "core/error.hpp"
#include "workflow/sweep/picture_files.hpp"

namespace jdna {
namespace {

std::set<std::filesystem::path> pictures_to_pair(const std::string& folder) {
  std::error_code error;
  const std::filesystem::directory_iterator entries(folder, error);
  if (error == std::errc::not_a_directory) {
    throw ConfigError(fmt::format("{}: is no folder; give two pictures or two folders", folder));
  }
  if (error) throw DataError(fmt::format("{}: {}; check the name", folder, error.message()));
  std::set<std::filesystem::path> paths;
  for (const std::filesystem::directory_entry& entry : entries) {
    if (entry.path().filename().string().starts_with('.')) continue;
    if (entry.is_regular_file(error) && looks_like_picture(entry.path()))
      paths.insert(entry.path());
  }
  return paths;
}

}  // namespace

FolderPairs pair_pictures(const std::string& references, const std::string& distorted) {
  using Path = std::filesystem::path;
  std::set<Path> unused = pictures_to_pair(references);
  std::map<Path, std::vector<Path>> by_stem;
  for (const Path& path : unused) by_stem[path.stem()].push_back(path);

  FolderPairs found;
  for (const Path& path : pictures_to_pair(distorted)) {
    const std::vector<Path>& candidates = by_stem[path.stem()];
    auto match = std::ranges::find(candidates, path.filename(), &Path::filename);
    if (match == candidates.end() && candidates.size() > 1) {
      throw DataError(fmt::format("{}: could belong to {} or to {}; rename one of them",
                                  path.string(), candidates[0].string(), candidates[1].string()));
    }
    if (candidates.size() == 1) match = candidates.begin();
    if (match == candidates.end()) {
      found.unpaired.push_back(path.string());
    } else {
      found.pairs.push_back({match->string(), path.string()});
      unused.erase(*match);
    }
  }
  if (found.pairs.empty()) {
    throw DataError(fmt::format("{}: no picture has the name of one in {}; check both folders",
                                distorted, references));
  }
  for (const Path& path : unused) found.unpaired.push_back(path.string());
  return found;
}

}  // namespace jdna
