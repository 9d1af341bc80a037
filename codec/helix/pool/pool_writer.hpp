#pragma once
#include <optional>

#include "codec/helix/outer/outer_code.hpp"
#include "codec/helix/pool/plan.hpp"
#include "core/bytes.hpp"

namespace jdna::helix {

/// Turns files into complying strands.
class PoolWriter {
 public:
  /// Throws ConfigError for settings that no file could be stored with.
  PoolWriter(const HelixOptions& options, Demands demands, int id);

  /// Throws DataError for too large a file. Thread-safe.
  [[nodiscard]] Pool write(ByteView file) const;

 private:
  [[nodiscard]] std::optional<Pool> write_as(const PoolShape& shape, ByteView file) const;
  [[nodiscard]] bool write_row(const WordLayout& layout, std::size_t number, LimbView row,
                               std::string& strand) const;

  Demands demands_;
  int id_;
  Plan plan_;
  StrandCode code_;
  double reject_chance_;
};

}  // namespace jdna::helix
