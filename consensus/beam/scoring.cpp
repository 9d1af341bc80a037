#include "consensus/beam/scoring.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

#include "core/sequence.hpp"

namespace jdna::beam {
namespace {

/// Rows have all but forgotten a difference this many bases back.
constexpr int kForgottenNt = 7;
constexpr float kMaxLeadGap = 0.1F;
constexpr int kRescaleEveryNt = 16;

Context shifted_in(Context context, std::string_view strand, std::size_t position) {
  return context << 2 | (position < strand.size() ? base_code(strand[position]) & 3U : 0U);
}

}  // namespace

void Scorer::branch(std::span<const std::string_view> strands, std::size_t position) {
  children_.assign(4 * tracks_.size(), -1);
  const std::size_t parents = tracks_.size();
  for (std::size_t strand = 0; strand < strands.size(); ++strand) {
    const Context context = context_of_strand_[strand] =
        shifted_in(context_of_strand_[strand], strands[strand], position + kMaxAfter);
    const std::uint32_t parent = track_of_strand_[strand];
    std::int32_t& child = children_[4 * parent + (context & 3)];
    if (child < 0) {
      child = static_cast<std::int32_t>(tracks_.size() - parents);
      tracks_.push_back({context, parent, static_cast<std::uint32_t>(child)});
    }
    track_of_strand_[strand] = static_cast<std::uint32_t>(child);
  }
  tracks_.erase(tracks_.begin(), tracks_.begin() + static_cast<std::ptrdiff_t>(parents));
}

void Scorer::advance_tracks(const ErrorModel& model, std::size_t zone) {
  const Frame& frame = band_.frame();
  grow_to(next_rows_, tracks_.size() * frame.row_floats());
  next_factor_.resize(tracks_.size() * frame.lanes);
  for (std::size_t index = 0; index < tracks_.size(); ++index) {
    const Track& track = tracks_[index];
    float* row = &next_rows_[index * frame.row_floats()];
    band_.kernels().advance(frame, make_step(model, track.context, zone), centre_of(track.context),
                            row_of(track.parent), row);
    for (std::size_t lane = 0; lane < frame.lanes; ++lane) {
      next_factor_[index * frame.lanes + lane] =
          track_factor_[track.parent * frame.lanes + lane] * row[frame.index(lane, kTotal)];
    }
  }
  std::swap(rows_, next_rows_);
  std::swap(track_factor_, next_factor_);
}

bool Scorer::have_one_future(std::size_t one, std::size_t other) const {
  const Frame& frame = band_.frame();
  const float* first = &rows_[one * frame.row_floats()];
  const float* second = &rows_[other * frame.row_floats()];
  for (std::size_t lane = 0; lane < frame.lanes; ++lane) {
    const std::size_t lead = frame.index(lane, kLead);
    if (std::abs(first[lead] - second[lead]) > kMaxLeadGap) return false;
  }
  return true;
}

void Scorer::merge_tracks() {
  const Context remembered = (Context{1} << (2 * (kForgottenNt + kMaxAfter))) - 1;
  bool any = false;
  for (std::uint32_t index = 1; index < tracks_.size(); ++index) {
    for (std::uint32_t earlier = 0; earlier < index; ++earlier) {
      if (((tracks_[index].context ^ tracks_[earlier].context) & remembered) == 0 &&
          tracks_[earlier].merged_into == earlier && have_one_future(index, earlier)) {
        tracks_[index].merged_into = earlier;
        any = true;
        break;
      }
    }
  }
  const std::size_t lanes = band_.frame().lanes;
  for (std::size_t strand = 0; any && strand < track_of_strand_.size(); ++strand) {
    const std::uint32_t from = track_of_strand_[strand];
    const std::uint32_t into = tracks_[from].merged_into;
    for (std::size_t lane = 0; from != into && lane < lanes; ++lane) {
      strand_factor_[strand * lanes + lane] *=
          track_factor_[from * lanes + lane] / track_factor_[into * lanes + lane];
    }
    track_of_strand_[strand] = into;
  }
}

void Scorer::rescale() {
  const std::size_t lanes = band_.frame().lanes;
  for (std::size_t first = 0; first < lanes; first += classes_) {
    const int exponent =
        std::ilogb(std::max(track_factor_[first], track_factor_[first + classes_ - 1]));
    const double scale = std::ldexp(1.0, -exponent);
    log_scale_ += exponent * std::numbers::ln2;
    for (std::size_t track = 0; track < tracks_.size(); ++track) {
      for (std::size_t lane = first; lane < first + classes_; ++lane) {
        double& factor = track_factor_[track * lanes + lane];
        factor = std::clamp(factor * scale, 1e-100, 1e100);
      }
    }
  }
}

std::vector<double> Scorer::log_likelihoods(std::span<const std::string_view> strands,
                                            PlacedReads reads, const ErrorModel& model) {
  const auto length_nt = static_cast<int>(strands.front().size());
  band_.reset(reads, model, cells_for(model));
  const Frame& frame = band_.frame();
  classes_ = model.classes;
  log_scale_ = 0;
  strand_factor_.assign(strands.size() * frame.lanes, 1);

  // Strands that differ in their first bases need tracks of their own from the start.
  tracks_.clear();
  context_of_strand_.assign(strands.size(), 0);
  track_of_strand_.resize(strands.size());
  for (std::size_t strand = 0; strand < strands.size(); ++strand) {
    Context& context = context_of_strand_[strand];
    for (std::size_t at = 0; at < kMaxAfter; ++at)
      context = shifted_in(context, strands[strand], at);
    const auto track = std::ranges::find(tracks_, context, &Track::context);
    track_of_strand_[strand] = static_cast<std::uint32_t>(track - tracks_.begin());
    if (track == tracks_.end()) tracks_.push_back({.context = context});
  }
  grow_to(rows_, tracks_.size() * frame.row_floats());
  for (std::size_t track = 0; track < tracks_.size(); ++track) band_.start_row(row_of(track));
  track_factor_.assign(tracks_.size() * frame.lanes, 1);

  for (int position = 0; position < length_nt; ++position) {
    branch(strands, static_cast<std::size_t>(position));
    advance_tracks(model, zone_of(position, length_nt));
    merge_tracks();
    if (position % kRescaleEveryNt == 0) rescale();
    band_.move_on(row_of(0), tracks_.front().context >> (2 * kMaxAfter),
                  std::span(rows_).first(tracks_.size() * frame.row_floats()));
  }

  for (std::size_t track = 0; track < tracks_.size(); ++track) {
    for (std::size_t lane = 0; lane < frame.lanes; ++lane) {
      const bool second = lane % classes_ == 1;
      track_factor_[track * frame.lanes + lane] *=
          band_.close(row_of(track), lane) *
          (second ? model.second_class_share : 1 - model.second_class_share);
    }
  }
  std::vector<double> results(strands.size(), log_scale_);
  for (std::size_t strand = 0; strand < strands.size(); ++strand) {
    const double* shared = &track_factor_[track_of_strand_[strand] * frame.lanes];
    const double* own = &strand_factor_[strand * frame.lanes];
    for (std::size_t first = 0; first < frame.lanes; first += classes_) {
      double sum = 1e-300;
      for (std::size_t lane = first; lane < first + classes_; ++lane)
        sum += shared[lane] * own[lane];
      results[strand] += std::log(sum);
    }
  }
  return results;
}

}  // namespace jdna::beam
