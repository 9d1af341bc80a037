#include "consensus/beam/band.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <string_view>

#include "core/sequence.hpp"

namespace jdna::beam {
namespace {

/// The share of reads taken to belong to another strand.
constexpr float kForeignShare = 0.005F;
/// A lane is centred again when its read is this far from the middle.
constexpr float kMaxLead = 1.5F;
constexpr int kSoughtWordNt = 9;
/// The columns slide this far through their buffer, which stays in the cache, and then move back.
constexpr int kSpareColumns = 16;

}  // namespace

std::size_t cells_for(const ErrorModel& model) { return model.error_rate() < 0.12F ? 13 : 15; }

void Band::reset(PlacedReads reads, const ErrorModel& model, std::size_t cells) {
  model_ = &model;
  position_ = 0;
  unknown_base_ = 1 + model.rates[kSubstitution];
  const std::size_t lanes = reads.size() * model.classes;
  std::size_t group_lanes = kMaxGroupLanes;
  if (model.classes == 1 && lanes <= 4) group_lanes = lanes == 1 ? 1 : 4;
  frame_ = {.lanes = lanes,
            .group_lanes = group_lanes,
            .groups = (lanes + group_lanes - 1) / group_lanes,
            .cells = cells,
            .column_stride = (cells + kSpareColumns) * kColumnFields * group_lanes};
  kernels_ = kernels_for(group_lanes);
  grow_to(columns_, frame_.groups * frame_.column_stride);
  if (lanes % group_lanes != 0) {  // The idle lanes must hold numbers that are harmless.
    std::fill_n(&columns_[(frame_.groups - 1) * frame_.column_stride], frame_.column_stride, 0.0F);
  }
  rest_nt_.assign(frame_.groups * group_lanes, 0);
  frame_.columns = columns_.data();
  frame_.rest_nt = rest_nt_.data();

  reads_.resize(lanes);
  first_.resize(lanes);
  end_weights_.assign(lanes, model.end.lengths);
  for (std::size_t lane = 0; lane < lanes; ++lane) {
    reads_[lane] = reads[lane / model.classes];
    first_[lane] = reads_[lane].origin - static_cast<int>(cells / 2);
    rest_nt_[lane] = static_cast<float>(static_cast<int>(reads_[lane].bases.size()) - first_[lane]);
    fill_columns(lane, 0);
    const std::string_view bases = reads_[lane].bases;
    for (std::size_t extra = 1; extra <= kMaxOverhangNt && extra <= bases.size(); ++extra)
      end_weights_[lane][kEndReach + extra] =
          model.end.weight_of(bases.substr(bases.size() - extra));
  }
}

inline void Band::fill_columns(std::size_t lane, std::size_t first_cell) {
  static constexpr ByKind<float> kWithoutQuality = {1, 1, 1};
  static constexpr ByKind<float> kNeverMisread = {0, 1, 1};
  const std::size_t stride = frame_.group_lanes;
  const std::size_t slid = static_cast<std::size_t>(position_) % kSpareColumns;
  float* column = columns_.data() + lane / kMaxGroupLanes * frame_.column_stride +
                  (slid + first_cell) * kColumnFields * stride + lane % kMaxGroupLanes;
  const PlacedRead& read = reads_[lane];
  const std::size_t class_entry = (lane & (model_->classes - 1)) * 4;
  for (std::size_t cell = first_cell; cell < frame_.cells;
       ++cell, column += kColumnFields * stride) {
    // Beyond its ends a read is taken to go on with unknown bases.
    const std::size_t at = static_cast<std::size_t>(first_read_nt(lane)) + cell;
    const std::size_t base = at < read.bases.size() ? base_code(read.bases[at]) : kUnknownBase;
    const bool known = base != kUnknownBase;
    const float elsewhere = known ? 0 : unknown_base_;
    for (std::size_t other = 0; other < 4; ++other) column[other * stride] = elsewhere;
    column[base * stride] = 4;  // For an unknown base this is `kLookup`, which is set next.
    column[kLookup * stride] =
        std::bit_cast<float>(static_cast<std::uint32_t>(class_entry + (base & 3)));
    const ByKind<float>* by_quality = known ? &kWithoutQuality : &kNeverMisread;
    if (known && !read.qualities.empty())
      by_quality = &model_->quality[quality_level(read.qualities[at])];
    for (std::size_t kind = 0; kind < kKinds; ++kind)
      column[(kByQuality + kind) * stride] = (*by_quality)[kind];
  }
}

void Band::start_row(float* row) const {
  std::fill_n(row, frame_.row_floats(), 0.0F);
  for (std::size_t lane = 0; lane < frame_.groups * frame_.group_lanes; ++lane) {
    row[frame_.index(lane, kLost)] = lane < frame_.lanes ? kForeignShare : 1;
    row[frame_.index(lane, kTotal)] = 1;
    for (std::size_t cell = 0; lane < frame_.lanes && cell < frame_.cells; ++cell) {
      const int extra = first_[lane] + static_cast<int>(cell);
      row[frame_.index(lane, cell_field(cell, kAfterMatch))] =
          extra > 0 && extra < std::ssize(reads_[lane].bases)
              ? model_->start.weight_of(
                    reads_[lane].bases.substr(0, static_cast<std::size_t>(extra)))
              : model_->start.lengths[end_index(extra)];
    }
  }
}

void Band::move_on(const float* guide, std::uint32_t recent, std::span<float> rows) {
  ++position_;
  const std::size_t stride = frame_.group_lanes;
  frame_.columns += kColumnFields * stride;
  if (position_ % kSpareColumns == 0) {
    for (std::size_t group = 0; group < frame_.groups; ++group) {
      std::copy_n(frame_.columns + group * frame_.column_stride,
                  frame_.cells * kColumnFields * stride, &columns_[group * frame_.column_stride]);
    }
    frame_.columns = columns_.data();
  }
  const bool seek = position_ >= kSoughtWordNt && position_ % 3 == 0;
  for (std::size_t lane = 0; lane < frame_.lanes; ++lane) {
    rest_nt_[lane] -= 1;
    const float* fields = guide + frame_.index(lane, 0);
    const float lead = fields[kLead * stride];
    int by = 0;
    if (std::abs(lead) > kMaxLead) {
      by = lead > 0 ? 1 : -1;
    } else if (seek && fields[kLost * stride] > 0.5F * fields[kTotal * stride]) {
      by = distance_to_word(lane, recent);
    }
    if (by == 0) {
      fill_columns(lane, frame_.cells - 1);
    } else {
      shift(lane, by, rows);
    }
  }
}

int Band::distance_to_word(std::size_t lane, std::uint32_t recent) const {
  std::array<char, kSoughtWordNt> word{};
  for (std::size_t left = word.size(); left > 0; --left, recent >>= 2)
    word[left - 1] = kBases[recent & 3];
  const std::size_t hit = reads_[lane].bases.find(std::string_view(word.data(), word.size()));
  if (hit == std::string_view::npos) return 0;
  return static_cast<int>(hit + word.size()) - first_read_nt(lane) -
         static_cast<int>(frame_.cells / 2);
}

void Band::shift(std::size_t lane, int by, std::span<float> rows) {
  first_[lane] += by;
  rest_nt_[lane] -= static_cast<float>(by);
  fill_columns(lane, 0);

  const std::size_t fields = frame_.cells * kStates;
  const std::size_t gap = std::min(static_cast<std::size_t>(std::abs(by)) * kStates, fields);
  // Fields move towards `target`, which is the first of them or the last.
  const auto stride = static_cast<std::ptrdiff_t>(frame_.group_lanes) * (by > 0 ? 1 : -1);
  const std::size_t target = frame_.index(lane, kFirstCell + (by > 0 ? 0 : fields - 1));
  for (std::size_t row = 0; row < rows.size(); row += frame_.row_floats()) {
    float* const first = &rows[row + target];
    const auto field = [&](std::size_t index) -> float& {
      return first[static_cast<std::ptrdiff_t>(index) * stride];
    };
    for (std::size_t index = 0; index + gap < fields; ++index) field(index) = field(index + gap);
    for (std::size_t index = fields - gap; index < fields; ++index) field(index) = 0;
  }
}

float Band::end_weight(std::size_t lane, std::size_t cell, int spare_nt) const {
  const int unread_nt = static_cast<int>(rest_nt_[lane]) - static_cast<int>(cell);
  return end_weights_[lane][end_index(unread_nt - spare_nt)];
}

float Band::close(const float* row, std::size_t lane, int spare_nt) const {
  const float* fields = row + frame_.index(lane, 0);
  const std::size_t stride = frame_.group_lanes;
  float sum = fields[kLost * stride];
  for (std::size_t cell = 0; cell < frame_.cells; ++cell) {
    const float* states = fields + cell_field(cell, 0) * stride;
    sum += (states[0] + states[stride] + states[2 * stride]) * end_weight(lane, cell, spare_nt);
  }
  return sum / fields[kTotal * stride];
}

}  // namespace jdna::beam
