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
    const bool can_verify = counted_ != CountedBlocks::kNone;
    SymbolCounts counts = received.counts;
    if ((can_verify || received.doubtful.none()) && read_regularly(counts, {}, plane)) return true;
    if (received.doubtful.any()) {
      for (const SymbolCounts& repair : received.repairs) {
        if (can_verify && read_regularly(repair, {}, plane)) return true;
      }
      const std::size_t blocks =
          counted_ == CountedBlocks::kWhole ? plane.shape.whole_blocks() : plane.shape.blocks();
      const std::optional<SymbolCounts> found =
          recover_counts(received, stream_, next_, blocks, syntax_);
      if (!found) return false;
      counts = *found;
      result_.guessed_code = true;
      if (read_regularly(counts, received.doubtful, plane)) return true;
    }
    result_.regular = false;
    salvage(specification, counts, plane);
    return true;
  }

  /// The way of an undamaged plane, whose symbols meet all counts but those `excused`. If it fails,
  /// it leaves all as it was.
  bool read_regularly(const SymbolCounts& counts, const SymbolSet& excused,
                      CoefficientPlane& plane) {
    const std::string_view present =
        std::string_view(stream_.bases).substr(0, stream_.next_missing(next_.begin));
    const std::optional<PlaneReading> reading =
        read_plane(present, next_.begin, CoefficientCoder(counts, syntax_), plane);
    if (!reading || !is_confirmed(*reading, counts, excused)) {
      std::ranges::fill(plane.blocks, CoefficientBlock{});
      return false;
    }
    next_ = {.begin = reading->end};
    result_.ends_early = false;
    starts_exactly_ = true;
    return true;
  }

  [[nodiscard]] bool is_confirmed(const PlaneReading& reading, const SymbolCounts& counts,
                                  const SymbolSet& excused) const {
    if (counted_ == CountedBlocks::kNone) {
      return starts_exactly_ &&
             stream_.worst_state(next_.begin, reading.end) < PieceState::kDamaged;
    }
    const SymbolCounts seen =
        counted_ == CountedBlocks::kWhole ? reading.symbols.whole : reading.symbols.all();
    for (std::size_t symbol = 0; symbol < kPlaneSymbols; ++symbol) {
      if (!excused[symbol] && count_at(seen, symbol) != count_at(counts, symbol)) return false;
    }
    return true;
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
    // A guessed code may misread rare symbols anywhere, and without a fault.
    if (specification.counts.doubtful.any()) range.split_from = PieceState::kSound;
    BlockScan scan = scan_blocks(stream_, coder, range);
    if (scan.runs.size() == 1 && scan.runs[0].skipped_nt == 0 && ends_exactly &&
        stream_.worst_state(range.begin, range.end) == PieceState::kSound) {
      // The counts have shown an error, and nothing shows where.
      range.split_from = PieceState::kSound;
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
    result_.ends_early = links.back() == Link::kMissing;
    if (ends_exactly) next_ = {.begin = range.end};
    starts_exactly_ = ends_exactly;
  }

  /// Copies the runs to their places, and lets the next plane begin after the last block.
  std::vector<Link> lay_out(const BlockScan& scan, std::span<const RunPlace> places,
                            CoefficientPlane& plane) {
    std::vector<Link> links(plane.blocks.size(), Link::kMissing);
    for (std::size_t run = 0; run < scan.runs.size(); ++run) {
      const bool is_joined =
          scan.runs[run].likely_joined &&
          places[run].start ==
              places[run - 1].start + static_cast<std::ptrdiff_t>(scan.runs[run - 1].count);
      for (std::size_t at = 0; at < scan.runs[run].count; ++at) {
        const std::ptrdiff_t place = places[run].start + static_cast<std::ptrdiff_t>(at);
        if (place < 0 || place >= std::ssize(links)) continue;
        const ScannedBlock& block = scan.blocks[scan.runs[run].first + at];
        const auto index = static_cast<std::size_t>(place);
        plane.blocks[index] = block.coefficients;
        links[index] = block.suspect ? Link::kSuspect : Link::kFirm;
        if (at == 0 && !is_joined) links[index] = Link::kLoose;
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
