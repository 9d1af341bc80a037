#include "codec/jpegdna/pool_encoder.hpp"

#include <fmt/core.h>

#include <mutex>

#include "codec/jpegdna/strands/strand_writer.hpp"
#include "core/error.hpp"
#include "core/parallel.hpp"

namespace jdna::jpegdna {
namespace {

constexpr std::size_t kBlockRowsPerTask = 8;

/// Writes each count as the word with that index. `word_nt` grows until the book holds them all.
std::string count_words(std::span<const std::uint64_t> counts, std::size_t& word_nt) {
  const std::uint64_t largest = std::ranges::max(counts);
  while (codebook_size(Codebook::kReference, static_cast<int>(word_nt)) <= largest) ++word_nt;
  std::string words;
  for (const std::uint64_t count : counts) {
    words += codebook_word(Codebook::kReference, static_cast<int>(word_nt), count);
  }
  return words;
}

void write_plane(const CoefficientPlane& plane, const CoefficientCoder& coder,
                 std::string& stream) {
  // The DC prediction starts afresh in each row, so rows can be written apart.
  const std::size_t rows = plane.shape.rows();
  std::vector<std::string> parts((rows + kBlockRowsPerTask - 1) / kBlockRowsPerTask);
  parallel_ranges(rows, kBlockRowsPerTask, [&](std::size_t begin, std::size_t end) {
    std::string part;
    for (std::size_t row = begin; row < end; ++row) coder.write_row(plane.row(row), part);
    parts[begin / kBlockRowsPerTask] = std::move(part);
  });
  for (const std::string& part : parts) stream += part;
}

}  // namespace

std::vector<PlaneCounts> count_symbols(std::span<const CoefficientPlane> planes,
                                       BlockSyntax syntax) {
  std::vector<PlaneCounts> totals;
  for (const CoefficientPlane& plane : planes) {
    totals.push_back(count_rows(
        plane.shape, syntax, [&](std::size_t row, auto& /*scratch*/) { return plane.row(row); }));
  }
  return totals;
}

PlaneCounts count_rows(const PlaneShape& shape, BlockSyntax syntax, const RowSource& row_at) {
  PlaneCounts total;
  std::mutex mutex;
  parallel_ranges(shape.rows(), kBlockRowsPerTask, [&](std::size_t begin, std::size_t end) {
    PlaneCounts part;
    std::vector<CoefficientBlock> scratch;
    for (std::size_t row = begin; row < end; ++row) {
      count_row_symbols(row_at(row, scratch), shape.whole_blocks_in(row), syntax, part);
    }
    const std::scoped_lock lock(mutex);
    total.whole += part.whole;
    total.edge += part.edge;
  });
  return total;
}

struct PoolEncoder::Plan {
  Info info;
  Layout layout;
  std::vector<CoefficientCoder> coders;
  ByKind<std::string> contents;  ///< Without the stream; the info still lacks its checksum.
  std::size_t stream_nt = 0;
};

void check_pool_settings(const CodecSettings& settings) {
  if (settings.strand.insert_nt() < static_cast<int>(kMinInsertNt)) {
    throw ConfigError(fmt::format(
        "{} needs {} nt between the primers, and has {}; raise strand.length_nt to {} or more",
        settings.codec.name, kMinInsertNt, settings.strand.insert_nt(),
        static_cast<int>(kMinInsertNt) + settings.strand.primers.length_nt()));
  }
  const int id = settings.codec.id.value_or(0);
  if (id < 0 || id > kMaxId) {
    throw ConfigError(
        fmt::format("codec.id is {}, which the identifier of {} cannot hold; use 0 "
                    "to {}",
                    id, settings.codec.name, kMaxId));
  }
  static_cast<void>(frequencies_from_file(settings.codec.jpegdna));
}

PoolEncoder::PoolEncoder(const CodecSettings& settings)
    : settings_(&settings), general_(frequencies_from_file(settings.codec.jpegdna)) {
  if (settings.codec.jpegdna.frequencies == kDefaultFrequencies) general_ = built_in_frequencies();
}

BlockSyntax PoolEncoder::syntax(const Description& description) const {
  return {settings_->codec.jpegdna.codebook, description.transcoded()};
}

PoolEncoder::Plan PoolEncoder::make_plan(const Description& description,
                                         std::span<const PlaneCounts> counts) const {
  Plan plan{.info = {.transcoded = description.transcoded(),
                     .codebook = settings_->codec.jpegdna.codebook,
                     .format = description.format,
                     .alpha_thousandths = description.alpha_thousandths}};
  Info& info = plan.info;
  std::vector<SymbolCounts> behind_codes;
  if (!general_) {
    std::vector<std::uint64_t> dc;
    std::vector<std::uint64_t> ac;
    for (const PlaneCounts& plane : counts) {
      const SymbolCounts& sent =
          behind_codes.emplace_back(info.transcoded ? plane.all() : plane.whole);
      dc.insert(dc.end(), sent.dc.begin(), sent.dc.end());
      ac.insert(ac.end(), sent.ac.begin(), sent.ac.end());
    }
    plan.contents[Kind::kDcCounts] = count_words(dc, info.dc_count_nt);
    plan.contents[Kind::kAcCounts] = count_words(ac, info.ac_count_nt);
  } else {
    behind_codes = general_->for_planes(counts.size());
    const bool built_in = settings_->codec.jpegdna.frequencies == kDefaultFrequencies;
    info.count_source = built_in ? CountSource::kBuiltIn : CountSource::kFile;
    if (!built_in) info.code_fingerprint = code_fingerprint(behind_codes);
  }

  for (std::size_t plane = 0; plane < counts.size(); ++plane) {
    const CoefficientCoder& coder = plan.coders.emplace_back(behind_codes[plane], info.syntax());
    plan.stream_nt += coder.stream_nt(counts[plane].all());
  }
  plan.contents[Kind::kTables] = description.frame;
  plan.contents[Kind::kMetadata] = description.metadata;
  plan.layout = layout_for(static_cast<std::size_t>(settings_->strand.insert_nt()),
                           std::max(plan.stream_nt, description.metadata.size()));
  info.data_offset_nt = plan.layout.data_offset_nt;
  const Kind info_kind = kind_for(info, plan.layout);
  plan.contents[info_kind] = write_info(info, info_kind);
  return plan;
}

std::size_t PoolEncoder::count_strands(const Description& description,
                                       std::span<const PlaneCounts> counts) const {
  const Plan plan = make_plan(description, counts);
  std::size_t strands = plan.layout.strands_for(Kind::kData, plan.stream_nt);
  for (const Kind kind : kKinds) {
    strands += plan.layout.strands_for(kind, plan.contents[kind].size());
  }
  return strands;
}

Pool PoolEncoder::write(const Description& description,
                        std::span<const CoefficientPlane> planes) const {
  Plan plan = make_plan(description, count_symbols(planes, syntax(description)));
  std::string& stream = plan.contents[Kind::kData];
  reserve_large(stream, plan.stream_nt);
  for (std::size_t plane = 0; plane < planes.size(); ++plane) {
    write_plane(planes[plane], plan.coders[plane], stream);
  }
  if (std::string& extended = plan.contents[Kind::kExtendedInfo]; !extended.empty()) {
    plan.info.checksum = info_checksum(plan.info, stream);
    extended = write_info(plan.info, Kind::kExtendedInfo);
  }
  return write_strands(plan.contents, plan.layout, *settings_);
}

}  // namespace jdna::jpegdna
