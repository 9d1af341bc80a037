#include "codec/helix/pool/row_table.hpp"

#include <bit>
#include <map>

#include "core/parallel.hpp"

namespace jdna::helix {
namespace {

/// Limits on trying the rivals of rows in every combination.
constexpr std::size_t kMostRivalsTried = 12;
constexpr std::size_t kMostBitsTried = std::size_t{1} << 31;

}  // namespace

RowTable::RowTable(const StrandCode& code, const WordLayout& layout, std::span<const Claim> claims)
    : code_(code),
      layout_(layout),
      rows_(layout.shape().strands, layout.row_bits()),
      doubts_(rows_.count(), kMissing) {
  constexpr std::size_t kGrain = 1024;
  std::vector<std::vector<Rival>> pieces(rows_.count() / kGrain + 1);
  parallel_ranges(rows_.count(), kGrain, [&](std::size_t begin, std::size_t end) {
    auto first = std::ranges::lower_bound(claims, begin, {}, &Claim::row);
    while (first != claims.end() && first->row < end) {
      const auto last = std::find_if(first, claims.end(),
                                     [&](const Claim& claim) { return claim.row != first->row; });
      if (auto rival = settle_row({first, last}))
        pieces[begin / kGrain].push_back(std::move(*rival));
      first = last;
    }
  });
  for (std::vector<Rival>& piece : pieces) std::ranges::move(piece, std::back_inserter(rivals_));
}

void RowTable::read_claim(const Claim& claim, Limbs content) const {
  Word word;
  if (code_.read_fitting(BothWays(*claim.bases).views()[claim.way], word))
    layout_.copy_row(word, content);
}

std::optional<RowTable::Rival> RowTable::settle_row(std::span<const Claim> claims) {
  const std::size_t row = claims.front().row;
  if (claims.size() == 1) {
    read_claim(claims.front(), rows_[row]);
    doubts_[row] = -claims.front().weight;
    return std::nullopt;
  }
  std::map<std::vector<std::uint64_t>, float> support;
  for (const Claim& claim : claims) {
    std::vector<std::uint64_t> content(rows_[row].size());
    read_claim(claim, content);
    support[content] += claim.weight;
  }
  const auto take_best = [&] {
    return support.extract(
        std::ranges::max_element(support, {}, [](const auto& entry) { return entry.second; }));
  };
  const auto best = take_best();
  std::ranges::copy(best.key(), rows_[row].begin());
  doubts_[row] = -best.mapped();
  if (support.empty()) return std::nullopt;
  const auto second = take_best();
  doubts_[row] += second.mapped();
  return Rival{row, second.key()};
}

std::optional<OpenedEnvelope> RowTable::solve() {
  const std::size_t data_rows = layout_.shape().data_strands;
  if (std::ranges::max(std::span(doubts_).first(data_rows)) < kMissing) {
    if (auto envelope = open_envelope(rows_, data_rows)) return envelope;
    if (data_rows == rows_.count()) return try_rivals();
  }
  restoration_ = restore_data(rows_, data_rows, doubts_);
  return restoration_.done ? open_envelope(rows_, data_rows) : std::nullopt;
}

/// Without parity, only the checksum can choose between the claims on a row.
std::optional<OpenedEnvelope> RowTable::try_rivals() {
  std::ranges::stable_sort(rivals_, std::greater(),
                           [&](const Rival& rival) { return doubts_[rival.row]; });
  const std::size_t combinations =
      std::min(std::size_t{1} << std::min(rivals_.size(), kMostRivalsTried),
               std::max<std::size_t>(8, kMostBitsTried / (rows_.count() * rows_.bits())));
  // In the order of a Gray code, each combination differs from the last in one row.
  for (std::size_t step = 1; step < combinations; ++step) {
    Rival& rival = rivals_[static_cast<std::size_t>(std::countr_zero(step))];
    std::ranges::swap_ranges(rival.content, rows_[rival.row]);
    if (auto envelope = open_envelope(rows_, rows_.count())) return envelope;
  }
  return std::nullopt;
}

}  // namespace jdna::helix
