#pragma once
#include <string>
#include <vector>

namespace jdna {

struct PicturePair {
  std::string reference;
  std::string distorted;
};

struct FolderPairs {
  std::vector<PicturePair> pairs;  ///< Sorted by name.
  std::vector<std::string> unpaired;
};

/// Gives each picture in the folder `distorted` the one of the same name in `references`, or else
/// the only one whose name differs just in its extension. Hidden files and sub-folders are passed
/// over. Throws an `Error` where a folder cannot be read or nothing pairs up.
[[nodiscard]] FolderPairs pair_pictures(const std::string& references,
                                        const std::string& distorted);

}  // namespace jdna
