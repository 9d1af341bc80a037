#include "codec/jpegdna/strands/content.hpp"

#include "core/sequence.hpp"

namespace jdna::jpegdna {
namespace {

Parity parity_of_base(char base) { return parity_of({&base, 1}); }

std::optional<char> base_with_parity(int parity) {
  for (const char base : kBases) {
    if (parity_of_base(base) == parity) return base;
  }
  return std::nullopt;
}

}  // namespace

std::optional<char> substitute_for(char base, Parity fault) {
  return fault == 0 ? std::nullopt : base_with_parity(fault ^ parity_of_base(base));
}

PieceState Content::worst_state(std::size_t begin, std::size_t end) const {
  if (end > bases.size()) return PieceState::kMissing;
  PieceState worst = PieceState::kSound;
  for (std::size_t piece = begin / piece_nt; piece * piece_nt < end; ++piece) {
    worst = std::max(worst, states[piece]);
  }
  return worst;
}

std::size_t Content::next_missing(std::size_t at) const {
  std::size_t piece = at / piece_nt;
  while (piece < states.size() && states[piece] != PieceState::kMissing) ++piece;
  return std::max(at, piece * piece_nt);
}

std::size_t Content::next_present(std::size_t at) const {
  std::size_t piece = at / piece_nt;
  while (piece < states.size() && states[piece] == PieceState::kMissing) ++piece;
  return std::max(at, piece * piece_nt);
}

std::vector<std::string> Content::repairs(std::size_t piece) const {
  const auto& [read, fault] = remains.at(piece);
  const std::optional<char> stray = base_with_parity(fault);
  std::vector<std::string> found;
  for (std::size_t at = 0; at <= read.size(); ++at) {
    if (read.size() + 1 == piece_nt && stray) {
      found.push_back(std::string(read).insert(at, 1, *stray));
    } else if (at < read.size() && read.size() == piece_nt + 1 && stray == read[at]) {
      found.push_back(std::string(read).erase(at, 1));
    } else if (at < read.size() && read.size() == piece_nt) {
      const std::optional<char> base = substitute_for(read[at], fault);
      if (base) found.push_back(std::string(read).replace(at, 1, 1, *base));
    }
  }
  found.erase(std::unique(found.begin(), found.end()), found.end());
  return found;
}

std::string Content::bases_with(std::size_t piece, std::string_view text) const {
  return std::string(bases).replace(piece * piece_nt, piece_nt, text);
}

}  // namespace jdna::jpegdna
