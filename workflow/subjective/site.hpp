#pragma once
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "core/embedded_file.hpp"
#include "workflow/subjective/stimuli.hpp"
#include "workflow/subjective/study.hpp"

namespace jdna {

/// The files of workflow/subjective/assets.
[[nodiscard]] std::span<const EmbeddedFile> subjective_assets();

}  // namespace jdna

namespace jdna::subjective {

struct SitePlan {
  std::vector<Stimulus> training;
  std::vector<Stimulus> scored;
  std::uint64_t seed = 0;
  std::string completion_code;  ///< Empty: each observer gets their own.
};

struct WrittenSite {
  std::string study_id;
  std::vector<Pair> scored;  ///< In the order of the plan.
  std::uint64_t picture_bytes = 0;
};

/// Writes the pages and pictures into `folder`. Every pair gets two files of its own, with random
/// names and of one size, and no two files have the same bytes.
[[nodiscard]] WrittenSite write_site(const std::string& folder, const SitePlan& plan);

}  // namespace jdna::subjective
