#include "codec/jpegdna/received_counts.hpp"

namespace jdna::jpegdna {
namespace {

bool can_occur(std::size_t symbol) {
  if (symbol < kDcSymbols) return symbol <= ValueCoder::kMaxCategory;
  const std::size_t ac = symbol - kDcSymbols;
  return ac >= kZeroRunSymbol || ac % kCategoriesPerRun < kMaxAcCategory;
}

/// The DC or the AC counts of one plane, within their content.
class CountWords {
 public:
  CountWords(const Content& content, std::size_t word_nt, bool is_ac, std::size_t plane,
             std::size_t blocks)
      : content_(content),
        word_nt_(word_nt),
        first_symbol_(is_ac ? kDcSymbols : 0),
        symbols_(is_ac ? kAcSymbols : kDcSymbols),
        first_word_(plane * symbols_),
        blocks_(blocks) {}

  void read(ReceivedCounts& received) const {
    for (std::size_t index = 0; index < symbols_; ++index) {
      const std::size_t symbol = first_symbol_ + index;
      const PieceState state = content_.worst_state(position(index), position(index + 1));
      const std::optional<std::uint64_t> count =
          state == PieceState::kMissing ? std::nullopt : count_in(content_.bases, index);
      count_at(received.counts, symbol) = count.value_or(0);
      if (!can_occur(symbol)) continue;
      received.unknown[symbol] = !count;
      received.doubtful[symbol] = !count || state == PieceState::kDamaged;
    }
  }

  void add_repairs(ReceivedCounts& received) const {
    for (const auto& damaged : content_.remains) {
      const std::size_t begin = damaged.first * content_.piece_nt;
      const std::size_t end = begin + content_.piece_nt;
      if (end <= position(0) || begin >= position(symbols_)) continue;
      for (const std::string& repair : content_.repairs(damaged.first)) {
        const std::string bases = content_.bases_with(damaged.first, repair);
        SymbolCounts counts = received.counts;
        bool sensible = true;
        for (std::size_t index = 0; index < symbols_ && sensible; ++index) {
          if (position(index + 1) <= begin || position(index) >= end) continue;
          if (content_.worst_state(position(index), position(index + 1)) == PieceState::kMissing) {
            continue;
          }
          const std::optional<std::uint64_t> count = count_in(bases, index);
          sensible = count.has_value();
          count_at(counts, first_symbol_ + index) = count.value_or(0);
        }
        if (sensible) received.repairs.push_back(counts);
      }
    }
  }

 private:
  [[nodiscard]] std::size_t position(std::size_t index) const {
    return (first_word_ + index) * word_nt_;
  }

  /// Nullopt for a word that is not in the book, or a count that the plane has no room for.
  [[nodiscard]] std::optional<std::uint64_t> count_in(std::string_view bases,
                                                      std::size_t index) const {
    const std::size_t symbol = first_symbol_ + index;
    std::size_t most_in_a_block = can_occur(symbol) ? 1 : 0;
    if (symbol >= kDcSymbols && index < kZeroRunSymbol) {
      most_in_a_block *= (kBlockArea - 1) / (index / kCategoriesPerRun + 1);
    } else if (index == kZeroRunSymbol) {
      most_in_a_block = 3;
    }
    const auto count =
        codebook_index(Codebook::kReference, bases.substr(position(index), word_nt_));
    return count && *count <= most_in_a_block * blocks_ ? count : std::nullopt;
  }

  const Content& content_;
  std::size_t word_nt_;
  std::size_t first_symbol_;
  std::size_t symbols_;
  std::size_t first_word_;
  std::size_t blocks_;
};

}  // namespace

std::vector<ReceivedCounts> read_counts(const Content& dc, const Content& ac, const Info& info,
                                        std::span<const PlaneShape> planes) {
  std::vector<ReceivedCounts> received(planes.size());
  for (std::size_t plane = 0; plane < planes.size(); ++plane) {
    const std::array lists = {
        CountWords(dc, info.dc_count_nt, false, plane, planes[plane].blocks()),
        CountWords(ac, info.ac_count_nt, true, plane, planes[plane].blocks())};
    for (const CountWords& list : lists) list.read(received[plane]);
    for (const CountWords& list : lists) list.add_repairs(received[plane]);
  }
  return received;
}

}  // namespace jdna::jpegdna
