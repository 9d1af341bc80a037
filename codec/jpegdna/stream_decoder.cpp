#include "codec/jpegdna/stream_decoder.hpp"

#include "codec/jpegdna/recovery/concealment.hpp"
#include "codec/jpegdna/recovery/count_recovery.hpp"
#include "codec/jpegdna/recovery/placement.hpp"
#include "codec/jpegdna/recovery/realignment.hpp"

namespace jdna::jpegdna {
namespace {

struct PlaneReading {
  std::size_t end = 0;
  PlaneCounts symbols;
};

/// Fills `plane`, which is all zeros; nullopt at the first breach of the syntax.
std::optional<PlaneReading> read_plane(std::string_view stream, std::size_t at,
                                       const CoefficientCoder& coder, CoefficientPlane& plane) {
  PlaneCounts symbols;
  for (std::size_t y = 0; y < plane.shape.rows(); ++y) {
    const std::span<CoefficientBlock> row = plane.row(y);
    const std::size_t whole_blocks = plane.shape.whole_blocks_in(y);
    int dc = 0;
    for (std::size_t x = 0; x < row.size(); ++x) {
      const std::optional<std::size_t> end =
          coder.read_block(stream, at, row[x], x < whole_blocks ? symbols.whole : symbols.edge);
      if (!end) return std::nullopt;
      at = *end;
      dc = row[x][0] = saturated_coefficient(dc + row[x][0]);
    }
  }
  return PlaneReading{at, symbols};
}

class StreamDecoder {
 public:
  StreamDecoder(const Content& stream, BlockSyntax syntax, CountedBlocks counted)
      : stream_(stream), syntax_(syntax), counted_(counted) {}

  DecodedStream decode(std::span<const PlaneSpecification> planes) && {
    for (const PlaneSpecification& specification : planes) {
      const bool has_start = result_.planes_with_code == result_.planes.size();
      CoefficientPlane& plane = result_.planes.emplace_back(specification.shape);
      if (has_start && decode_plane(specification, plane)) {
        ++result_.planes_with_code;
      } else {
        result_.regular = false;
      }
    }
    result_.length_nt = next_.begin;
    return std::move(result_);
  }

 private:
  /// False, and the plane gray, where its code is lost.
  bool decode_plane(const PlaneSpecification& specification, CoefficientPlane& plane) {
    const ReceivedCounts& received = specification.counts;
    if (read_regularly(received.counts, received, plane)) return true;
    SymbolCounts counts = received.counts;
    if (received.doubtful.any()) {
      const std::size_t blocks =
          counted_ == CountedBlocks::kWhole ? plane.shape.whole_blocks() : plane.shape.blocks();
      const std::optional<SymbolCounts> found =
          recover_counts(received, stream_, next_, blocks, syntax_);
      if (!found) return false;
      counts = *found;
      if (read_regularly(counts, received, plane)) return true;
      result_.guessed_code = true;
    }
    result_.regular = false;
    salvage(specification, counts, plane);
    return true;
  }

  /// The way of an undamaged plane. If it fails, it leaves all as it was.
  bool read_regularly(const SymbolCounts& counts, const ReceivedCounts& received,
                      CoefficientPlane& plane) {
    const CoefficientCoder coder(counts, syntax_);
    const std::string_view present =
        std::string_view(stream_.bases).substr(0, stream_.next_missing(next_.begin));
    const std::optional<PlaneReading> reading = read_plane(present, next_.begin, coder, plane);
    if (!reading || !is_confirmed(*reading, coder, received)) {
      std::ranges::fill(plane.blocks, CoefficientBlock{});
      return false;
    }
    if (counted_ != CountedBlocks::kNone) {
      // Two symbols whose counts are both lost could have changed words unnoticed.
      const SymbolCounts seen = counted_symbols(*reading);
      result_.guessed_code |= seen != received.counts &&
                              std::ranges::find(received.repairs, seen) == received.repairs.end();
    }
    next_ = {.begin = reading->end};
    starts_exactly_ = true;
    return true;
  }

  [[nodiscard]] SymbolCounts counted_symbols(const PlaneReading& reading) const {
    return counted_ == CountedBlocks::kWhole ? reading.symbols.whole : reading.symbols.all();
  }

  [[nodiscard]] bool is_confirmed(const PlaneReading& reading, const CoefficientCoder& coder,
                                  const ReceivedCounts& received) const {
    if (counted_ == CountedBlocks::kNone) {
      return starts_exactly_ && received.doubtful.none() &&
             stream_.worst_state(next_.begin, reading.end) < PieceState::kDamaged;
    }
    const SymbolCounts seen = counted_symbols(reading);
    for (std::size_t symbol = 0; symbol < kPlaneSymbols; ++symbol) {
      if (received.doubtful[symbol]) continue;
      if (count_at(seen, symbol) != count_at(received.counts, symbol)) return false;
    }
    if (received.doubtful.none()) return true;
    // The code was a guess, and the counts that it finds must give it again.
    const CoefficientCoder implied(seen, syntax_);
    return implied.dc().words() == coder.dc().words() && implied.ac().words() == coder.ac().words();
  }

  void salvage(const PlaneSpecification& specification, const SymbolCounts& counts,
               CoefficientPlane& plane) {
    const CoefficientCoder coder(counts, syntax_);
    const PlaneShape& shape = plane.shape;
    const bool all_counted =
        counted_ == CountedBlocks::kAll ||
        (counted_ == CountedBlocks::kWhole && shape.whole_blocks() == shape.blocks());
    const bool ends_exactly =
        starts_exactly_ && all_counted && specification.counts.doubtful.none();

    ScanRange range = next_;
    range.end = ends_exactly ? range.begin + coder.stream_nt(counts) : stream_.bases.size();
    range.max_blocks = shape.blocks() + shape.blocks() / 8 + 16;
    BlockScan scan = scan_blocks(stream_, coder, range);
    if (scan.runs.size() == 1 && scan.runs[0].skipped_nt == 0 && ends_exactly &&
        stream_.worst_state(range.begin, range.end) == PieceState::kSound) {
      // The counts have shown an error, and nothing shows where.
      range.suspect_from = PieceState::kSound;
      scan = scan_blocks(stream_, coder, range);
    }

    PlaneBounds bounds{shape, starts_exactly_};
    if (ends_exactly && !scan.blocks.empty()) bounds.tail_nt = range.end - scan.blocks.back().end;
    bounds.expected_activity =
        expected_activity(std::span(result_.planes).first(result_.planes_with_code), shape);
    const PlacementClues clues(scan, bounds, specification.steps);
    std::vector<RunPlace> places = place_runs(clues);
    realign_runs(clues, places);
    std::vector<Link> links = lay_out(scan, places, plane);
    restore_levels(plane, links, specification.steps);
    drop_outliers(plane, links, specification.steps);
    conceal_missing_blocks(plane, links, specification.steps);

    result_.concealed_blocks += static_cast<std::size_t>(std::ranges::count(links, Link::kMissing));
    if (ends_exactly) next_ = {.begin = range.end};
    starts_exactly_ = ends_exactly;
  }

  /// Copies the runs to their places, and lets the next plane begin after the last block.
  std::vector<Link> lay_out(const BlockScan& scan, std::span<const RunPlace> places,
                            CoefficientPlane& plane) {
    std::vector<Link> links(plane.blocks.size(), Link::kMissing);
    for (std::size_t run = 0; run < scan.runs.size(); ++run) {
      for (std::size_t at = 0; at < scan.runs[run].count; ++at) {
        const std::ptrdiff_t place = places[run].start + static_cast<std::ptrdiff_t>(at);
        if (place < 0 || place >= std::ssize(links)) continue;
        const ScannedBlock& block = scan.blocks[scan.runs[run].first + at];
        const auto index = static_cast<std::size_t>(place);
        plane.blocks[index] = block.coefficients;
        links[index] = at == 0 ? Link::kLoose : (block.suspect ? Link::kSuspect : Link::kFirm);
        next_ = {.begin = block.end, .starts_at_block = index + 1 == links.size()};
      }
    }
    return links;
  }

  const Content& stream_;
  BlockSyntax syntax_;
  CountedBlocks counted_;
  DecodedStream result_;
  ScanRange next_;  ///< Where the next plane begins.
  bool starts_exactly_ = true;
};

}  // namespace

DecodedStream decode_stream(const Content& stream, std::span<const PlaneSpecification> planes,
                            BlockSyntax syntax, CountedBlocks counted) {
  return StreamDecoder(stream, syntax, counted).decode(planes);
}

}  // namespace jdna::jpegdna
