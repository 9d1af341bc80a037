#include "workflow/pipeline/replay.hpp"

#include <fmt/core.h>

#include "core/error.hpp"
#include "workflow/pipeline/consensus_file.hpp"
#include "workflow/pipeline/mate_files.hpp"

namespace jdna {

void load_replay(Route& route, const std::vector<std::string>& paths, SequenceFileOptions options) {
  if (route.first == Stage::kChannel) {
    route.pool = read_pool(paths[0]);
    return;
  }
  if (route.first == Stage::kDecode) {
    route.strands = read_consensus({paths[0]}, options);
    return;
  }
  if (route.first == Stage::kSelect && paths.size() == 1) warn_of_mates_taken_singly(paths);
  route.reads = read_sequences({paths[0]}, options);
  if (paths.size() == 1) return;
  route.mates = read_sequences({paths[1]}, options);
  if (route.mates.size() != route.reads.size()) {
    throw DataError(
        fmt::format("{}: {} reads, but {} has {}; give the two files of one paired run, or a "
                    "folder for several files of single reads",
                    paths[1], route.mates.size(), paths[0], route.reads.size()));
  }
}

}  // namespace jdna
