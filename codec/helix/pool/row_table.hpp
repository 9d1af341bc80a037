#pragma once
#include <optional>
#include <vector>

#include "codec/helix/outer/envelope.hpp"
#include "codec/helix/pool/survey.hpp"

namespace jdna::helix {

/// One attempt to get a file out of the claims on its rows.
class RowTable {
 public:
  /// Gives each row its best supported content. `claims` must be in the order of their rows.
  RowTable(const StrandCode& code, const WordLayout& layout, std::span<const Claim> claims);

  /// Restores what is missing or wrong. Nullopt unless the checksum then holds.
  [[nodiscard]] std::optional<OpenedEnvelope> solve();

  /// Rows that different strands claim with different contents.
  [[nodiscard]] std::size_t contested_rows() const { return rivals_.size(); }
  [[nodiscard]] const Restoration& restoration() const { return restoration_; }

 private:
  /// The second best content of a row.
  struct Rival {
    std::size_t row = 0;
    std::vector<std::uint64_t> content;
  };

  void read_claim(const Claim& claim, Limbs content) const;
  [[nodiscard]] std::optional<Rival> settle_row(std::span<const Claim> claims);
  [[nodiscard]] std::optional<OpenedEnvelope> try_rivals();

  const StrandCode& code_;
  const WordLayout& layout_;
  Rows rows_;
  std::vector<float> doubts_;
  std::vector<Rival> rivals_;
  Restoration restoration_;
};

}  // namespace jdna::helix
