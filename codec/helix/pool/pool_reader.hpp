#pragma once
#include <optional>
#include <span>
#include <string>

#include "core/bytes.hpp"
#include "core/strand_estimate.hpp"

namespace jdna::helix {

struct ReadFile {
  std::optional<Bytes> file;  ///< Only ever the whole file, with its checksum right.
  std::string note;           ///< Without a file: the strands needed, found and rejected.
};

/// The file `id` from strands without primers. Damaged strands are repaired only if need be.
[[nodiscard]] ReadFile read_file_from(std::span<const StrandEstimate> strands, int id);

}  // namespace jdna::helix
