#pragma once
#include <vector>

#include "codec/coders/coefficient_coder.hpp"
#include "codec/jpegdna/strands/content.hpp"

namespace jdna::jpegdna {

/// Where in a damaged stream to look for the blocks of one plane.
struct ScanRange {
  std::size_t begin = 0;
  std::size_t end = 0;
  bool starts_at_block = true;  ///< Else the first block boundary has to be found.
  std::size_t max_blocks = SIZE_MAX;
  /// A run ends after each piece in this state or a worse one, since an error that breaks no rule
  /// may still add or remove blocks.
  PieceState split_from = PieceState::kUnsure;
};

struct ScannedBlock {
  CoefficientBlock coefficients{};  ///< The DC is still a difference.
  std::size_t begin = 0;
  std::size_t end = 0;
  bool suspect = false;  ///< It comes from a damaged piece, or just before a fault.
};

/// Blocks that surely follow each other. How many lie between two runs is not known.
struct BlockRun {
  std::size_t first = 0;
  std::size_t count = 0;
  std::size_t skipped_nt = 0;  ///< Since the run before, or the start of the range.
  bool likely_joined = false;  ///< Nothing shows damage between it and the run before.
};

struct BlockScan {
  std::vector<ScannedBlock> blocks;
  std::vector<BlockRun> runs;
  SymbolCounts symbols;
  /// Breaches of the syntax far from any known damage. A wrong code makes many.
  std::size_t unexplained_faults = 0;
};

/// Reads every block that can be read. After a missing piece or a breach of the syntax it finds the
/// next block boundary, which works because Huffman codes fall back into step by themselves.
[[nodiscard]] BlockScan scan_blocks(const Content& stream, const CoefficientCoder& coder,
                                    const ScanRange& range);

}  // namespace jdna::jpegdna
