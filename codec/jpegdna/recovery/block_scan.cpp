#include "codec/jpegdna/recovery/block_scan.hpp"

namespace jdna::jpegdna {
namespace {

/// A boundary is believed once this much reads without a fault.
constexpr std::size_t kProofNt = 48;
constexpr std::size_t kProofBlocks = 3;
/// How far past an error the reading is usually still out of step.
constexpr std::size_t kSettlingNt = 12;
/// A block that fails this near to a gap may simply be cut off by it.
constexpr std::size_t kLongBlockNt = 400;

class BlockScanner {
 public:
  BlockScanner(const Content& stream, const CoefficientCoder& coder, const ScanRange& range)
      : stream_(stream), coder_(coder), range_(range) {}

  BlockScan scan() && {
    const std::size_t end = std::min(range_.end, stream_.bases.size());
    for (std::size_t at = stream_.next_present(range_.begin); at < end && !is_full();) {
      const std::size_t limit = std::min(end, stream_.next_missing(at));
      scan_stretch(std::string_view(stream_.bases).substr(0, limit), at);
      at = stream_.next_present(limit);
    }
    return std::move(scan_);
  }

 private:
  [[nodiscard]] bool is_full() const { return scan_.blocks.size() >= range_.max_blocks; }

  [[nodiscard]] bool is_suspect(std::size_t begin, std::size_t end) const {
    begin = std::max(begin, range_.begin + kSettlingNt) - kSettlingNt;
    return stream_.worst_state(begin, end) >= PieceState::kDamaged;
  }

  /// Reads from `at` to the end of `bases`, where nothing is missing.
  void scan_stretch(std::string_view bases, std::size_t at) {
    if (at != range_.begin || !range_.starts_at_block) at = find_boundary(bases, at);
    while (at < bases.size() && !is_full()) {
      const std::size_t stop = read_run(bases, at);
      if (stop == bases.size() || is_full()) return;
      at = find_boundary(bases, stop + 1);
      const bool cut_off = at == bases.size() && stop + kLongBlockNt > at;
      if (cut_off) return;
      if (stream_.worst_state(stop - std::min(stop, kProofNt), at) == PieceState::kSound) {
        ++scan_.unexplained_faults;
      }
      // The error itself lies somewhat before the place where it shows.
      if (!scan_.blocks.empty()) scan_.blocks.back().suspect = true;
    }
  }

  /// Returns the start of the first block that cannot be read.
  std::size_t read_run(std::string_view bases, std::size_t at) {
    for (bool first = true; at < bases.size() && !is_full(); first = false) {
      ScannedBlock block{.begin = at};
      const auto end = coder_.read_block(bases, at, block.coefficients, scan_.symbols);
      if (!end) break;
      block.end = at = *end;
      block.suspect = is_suspect(block.begin, block.end);
      if (first || follows_doubtful_piece(block)) {
        const std::size_t since = scan_.blocks.empty() ? range_.begin : scan_.blocks.back().end;
        const bool joined = !first && !scan_.blocks.back().suspect;
        scan_.runs.push_back({scan_.blocks.size(), 0, block.begin - since, joined});
      }
      ++scan_.runs.back().count;
      scan_.blocks.push_back(block);
    }
    return at;
  }

  /// Whether `block` is the first to be clear of a piece after which runs are split.
  [[nodiscard]] bool follows_doubtful_piece(const ScannedBlock& block) const {
    const auto settled_piece = [&](std::size_t at) {
      return (at - std::min(at, kSettlingNt)) / stream_.piece_nt;
    };
    const std::size_t from = settled_piece(scan_.blocks.back().begin);
    const std::size_t to = settled_piece(block.begin);
    return from < to &&
           stream_.worst_state(from * stream_.piece_nt, to * stream_.piece_nt) >= range_.split_from;
  }

  /// The first block boundary from `at` on that proves true; else the end of `bases`.
  [[nodiscard]] std::size_t find_boundary(std::string_view bases, std::size_t at) {
    for (; at < bases.size(); ++at) {
      CoefficientBlock unused{};
      // A false start soon joins the true reading, so the first block is never kept.
      const std::optional<std::size_t> boundary = coder_.read_block(bases, at, unused, tried_);
      std::optional<std::size_t> reached = boundary;
      for (std::size_t blocks = 1; reached; ++blocks) {
        const bool proven = blocks >= kProofBlocks && *reached >= at + kProofNt;
        if (proven || (blocks > 1 && *reached == bases.size())) return *boundary;
        reached = coder_.read_block(bases, *reached, unused, tried_);
      }
    }
    return bases.size();
  }

  const Content& stream_;
  const CoefficientCoder& coder_;
  ScanRange range_;
  BlockScan scan_;
  SymbolCounts tried_;  ///< Takes the symbols of trial readings, which do not count.
};

}  // namespace

BlockScan scan_blocks(const Content& stream, const CoefficientCoder& coder,
                      const ScanRange& range) {
  return BlockScanner(stream, coder, range).scan();
}

}  // namespace jdna::jpegdna
