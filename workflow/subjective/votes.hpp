#pragma once
#include <string>
#include <vector>

#include "workflow/subjective/study.hpp"

namespace jdna::subjective {

/// One observer's complete votes.
struct Ballot {
  std::string file;
  std::string observer;
  std::string completion_code;
  bool simulated = false;
  std::vector<double> differences;  ///< The reference's mark less the decoded one's, by pair.
};

struct LeftOutFile {
  std::string file;
  std::string reason;
};

struct Ballots {
  std::vector<Ballot> accepted;
  std::vector<LeftOutFile> left_out;
};

/// The files that `paths` name; a folder stands for all files below it, in name order. Throws
/// DataError for a path that does not exist.
[[nodiscard]] std::vector<std::string> votes_files(const std::vector<std::string>& paths);

/// Leaves out a file that is unreadable, incomplete, from another study, or from an observer whose
/// votes were already accepted.
[[nodiscard]] Ballots read_ballots(const Study& study, const std::vector<std::string>& files);

}  // namespace jdna::subjective
