#include "channel/errors/error_model.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/sequence.hpp"
#include "core/text.hpp"

namespace jdna::channel {
namespace {

constexpr std::array<double, 4> kEqualWeights{1, 1, 1, 1};
constexpr char kDeletedBase = '-';
constexpr double kMostCandidatesPerBase = 0.06;
// The bases between two errors of a burst are geometric, 1.5 on average.
constexpr double kBurstGapGoesOn = 0.6;

// The bases passed over before the next one with this chance, or `limit` where that is less.
std::size_t draw_gap(Random& random, double chance, std::size_t limit) {
  if (chance >= 1) return 0;
  const double uniform = random.uniform();
  // (1 - p)^n >= 1 - n p, so most molecules at a low rate need no logarithm.
  if (uniform >= chance * static_cast<double>(limit)) return limit;
  const double gap = std::log(1 - uniform) / std::log1p(-chance);
  return gap < static_cast<double>(limit) ? static_cast<std::size_t>(gap) : limit;
}

// The next position from `first` with an event, or the length for none. It jumps from candidate to
// candidate at the highest rate, and accepts each by its own weight.
std::size_t jump_to_event(const SiteWeights& weights, std::string_view bases, double rate,
                          std::size_t first, Random& random) {
  const double highest = std::min(1.0, rate * weights.highest());
  for (std::size_t position = first; position < bases.size(); ++position) {
    position += draw_gap(random, highest, bases.size() - position);
    if (position == bases.size() || weights.flat() ||
        random.uniform() * highest < rate * weights.at(bases, position))
      return position;
  }
  return bases.size();
}

// The same law, faster where candidates are many: it walks until the chance of having met no event
// falls to one draw.
std::size_t walk_to_event(std::span<const double> weights, double rate, std::size_t first,
                          Random& random) {
  const double threshold = random.uniform();
  double none_yet = 1;
  std::size_t position = first;
  while (position < weights.size() && (none_yet *= 1 - rate * weights[position]) > threshold)
    ++position;
  return position;
}

// What the weights must be multiplied by to give `rate` on the sample, or else on random strands.
double rate_per_weight(const SiteWeights& weights, double rate, bool on_sample,
                       std::span<const std::string> sample) {
  if (weights.flat() || sample.empty()) return rate;
  const double random_mean = weights.mean_over_random(typical_length(sample));
  if (random_mean <= 0) return 0;
  double factor = rate / random_mean;
  if (!on_sample && factor * weights.highest() <= 1) return factor;
  const std::vector<double> sites = weights.of_sample(sample);
  const double total = std::accumulate(sites.begin(), sites.end(), 0.0);
  if (total <= 0) return 0;
  const double wanted = on_sample ? rate * static_cast<double>(sites.size()) : factor * total;
  factor = wanted / total;
  // No site can fail more than always, so the others make up for those that would.
  for (int round = 0; round < 4 && factor * weights.highest() > 1; ++round) {
    double reached = 0;
    for (const double weight : sites) reached += std::min(1.0, factor * weight);
    factor *= wanted / reached;
  }
  return factor;
}

std::size_t pick_base(const Discrete& bases, std::uint32_t habit, Random& random) {
  return habit == 0 ? bases.draw(random) : bases.at(habit * 0x1p-32);
}

}  // namespace

ErrorOptions overlaid(const ErrorOptions& own, ErrorOptions given) {
  for (const auto field : kKindFields) {
    ErrorKindOptions& to = given.*field;
    const ErrorKindOptions& from = own.*field;
    fill_unset(to.rate, from.rate.value_or(0));
    fill_unset(to.bases, from.bases);
    fill_unset(to.runs, from.runs);
    fill_unset(to.profile, from.profile);
    fill_unset(to.homopolymers, from.homopolymers);
    fill_unset(to.hot_spots, from.hot_spots.value_or(0));
  }
  fill_unset(given.profile_step_nt, own.profile_step_nt.value_or(0));
  fill_unset(given.crowding, own.crowding.value_or(0));
  fill_unset(given.burst, own.burst.value_or(0));
  return given;
}

StageErrors resolve_errors(const ErrorOptions& own, const ErrorOptions& given,
                           double channel_scale) {
  StageErrors errors{.options = overlaid(own, given), .scale = channel_scale * given.noise_scale};
  for (std::size_t kind = 0; kind < kKindFields.size(); ++kind) {
    const std::optional<double> rate = (errors.options.*kKindFields[kind]).rate;
    errors.rates[kind] = std::min(1.0, *rate * errors.scale);
    errors.given[kind] = rate != (own.*kKindFields[kind]).rate;
  }
  return errors;
}

std::string describe_errors(const StageErrors& errors) {
  std::vector<std::string> parts;
  for (std::size_t kind = 0; kind < kKindNames.size(); ++kind)
    if (errors.rates[kind] > 0)
      parts.push_back(fmt::format("{:.3g}% {}s", 100 * errors.rates[kind], kKindNames[kind]));
  if (parts.empty()) return "no errors";
  if (errors.options.crowding.value_or(0) > 0)
    parts.push_back(fmt::format("crowding {:.3g}", *errors.options.crowding));
  if (errors.options.burst.value_or(0) > 0)
    parts.push_back(fmt::format("bursts {:.3g}", *errors.options.burst));
  return join(parts, ", ");
}

void remove_marks(std::string& bases) {
  for (char& base : bases) base &= ~kErrorMark;
}

ErrorModel::ErrorModel(const StageErrors& errors, std::span<const std::string> sample)
    : burst_(errors.options.burst.value_or(0)), crowding_(errors.options.crowding.value_or(0)) {
  const ProfileLayout layout{static_cast<std::uint32_t>(errors.options.profile_step_nt.value_or(0)),
                             errors.from_both_ends};
  const std::size_t length = typical_length(sample);
  PerKind<double> events{};
  for (std::size_t kind = 0; kind < processes_.size(); ++kind) {
    double rate = errors.rates[kind];
    if (rate <= 0) continue;
    makes_errors_ = true;
    const ErrorKindOptions& options = errors.options.*kKindFields[kind];
    Process& process = processes_[kind];
    process.weights = SiteWeights(static_cast<ErrorKind>(kind), options, layout);
    process.runs = Discrete(options.runs);
    const double run = process.runs.mean() + 1;
    const double read_per_base = 1 + errors.rates[kInsertions] - errors.rates[kDeletions];
    process.marks = (kind == kDeletions ? rate / run : rate) / std::max(read_per_base, 0.01) /
                    std::max(process.weights.mean_over_positions(length), 1e-9);
    // A substitution is lost where its base is deleted too.
    if (kind == kSubstitutions) rate = rate / std::max(rate, 1 - errors.rates[kDeletions]);
    // No event starts inside a run of its own kind.
    events[kind] = kind == kInsertions ? rate / run : rate / (run - rate * (run - 1));
    process.first_events =
        rate_per_weight(process.weights, events[kind] * (1 - burst_), errors.given[kind], sample);
  }
  if (!makes_errors_) return;
  burst_kinds_ = Discrete(events);
  const std::span<const double> matrix = errors.options.substitution.bases;
  for (std::size_t base = 0; base < 4; ++base)
    replacements_[base] =
        Discrete(matrix.empty() ? std::span(kEqualWeights).first(3) : matrix.subspan(3 * base, 3));
  const std::span<const double> inserted = errors.options.insertion.bases;
  inserted_bases_ = Discrete(inserted.empty() ? kEqualWeights : inserted);
}

void ErrorModel::apply(std::string& bases, double share, Random& random, ErrorWork& work) const {
  if (makes_errors_ && mark_errors(bases, share * draw_crowding(random), random, work))
    remove_marks(bases);
}

double ErrorModel::draw_crowding(Random& random) const {
  const double variance = crowding_ * crowding_;
  return variance > 1e-12 ? draw_gamma(random, 1 / variance) * variance : 1;
}

double ErrorModel::mark_rate(std::size_t position, std::size_t length) const {
  double rate = 0;
  for (const Process& process : processes_)
    rate += process.marks * process.weights.of_position(position, length);
  return rate;
}

bool ErrorModel::mark_errors(std::string& bases, double factor, Random& random,
                             ErrorWork& work) const {
  work.events.clear();
  for (std::size_t kind = 0; kind < processes_.size(); ++kind)
    if (processes_[kind].first_events > 0)
      draw_events(static_cast<ErrorKind>(kind), bases, factor, random, work);
  if (work.events.empty()) return false;
  if (burst_ > 0) draw_bursts(bases.size(), random, work.events);

  bool moves_bases = false;
  for (const ErrorEvent& event : work.events) {
    moves_bases |= event.kind != ErrorKind::kSubstitution;
    if (event.kind == ErrorKind::kDeletion)
      std::fill_n(bases.begin() + event.position, event.length, kDeletedBase);
  }
  for (const ErrorEvent& event : work.events)
    if (event.kind == ErrorKind::kSubstitution) substitute(bases, event, random, work);
  if (moves_bases) rebuild(bases, random, work);
  return true;
}

void ErrorModel::draw_events(ErrorKind kind, std::string_view bases, double factor, Random& random,
                             ErrorWork& work) const {
  const Process& process = processes_[static_cast<std::size_t>(kind)];
  const SiteWeights& weights = process.weights;
  const double rate = process.first_events * factor;
  const bool walks = !weights.flat() && rate * weights.highest() > kMostCandidatesPerBase;
  if (walks) weights.of_all(bases, work.weights);
  std::size_t free_from = 0;
  for (std::size_t position = 0; position < bases.size(); ++position) {
    position = walks ? walk_to_event(work.weights, rate, position, random)
                     : jump_to_event(weights, bases, rate, position, random);
    if (position == bases.size()) break;
    std::uint32_t habit = 0;
    if (weights.has_hot_spots()) {
      // What a hot spot has beyond the mean rate is one and the same mistake.
      const std::uint64_t context = weights.context(bases, position);
      if (random.uniform() * weights.of_context(context) > 1)
        habit = static_cast<std::uint32_t>(context >> 32);
    }
    std::size_t length = process.runs.draw(random) + 1;
    std::size_t start = position;
    if (kind != ErrorKind::kInsertion) {
      // A run that would pass the end moves back, so that the rate holds on short strands too.
      length = std::min(length, bases.size() - free_from);
      start = std::min(position, bases.size() - length);
      free_from = start + length;
      position = free_from - 1;
    }
    work.events.push_back(
        {static_cast<std::uint32_t>(start), static_cast<std::uint32_t>(length), kind, habit});
  }
}

void ErrorModel::draw_bursts(std::size_t length, Random& random,
                             std::vector<ErrorEvent>& events) const {
  for (std::size_t index = 0; index < events.size(); ++index) {  // Followers bring followers too.
    if (!random.chance(burst_)) continue;
    const ErrorEvent& leader = events[index];
    std::size_t start =
        leader.position + (leader.kind == ErrorKind::kInsertion ? 1 : leader.length);
    while (random.chance(kBurstGapGoesOn)) ++start;
    const std::size_t kind = burst_kinds_.draw(random);
    std::size_t run = processes_[kind].runs.draw(random) + 1;
    start %= length;  // Round to the start, which would otherwise have too few errors.
    if (kind != kInsertions) run = std::min(run, length - start);
    events.push_back({static_cast<std::uint32_t>(start), static_cast<std::uint32_t>(run),
                      static_cast<ErrorKind>(kind)});
  }
}

void ErrorModel::substitute(std::string& bases, const ErrorEvent& event, Random& random,
                            ErrorWork& work) const {
  for (char& base : std::span(bases).subspan(event.position, event.length)) {
    const std::size_t code = base_code(base);
    if (code == kUnknownBase) continue;  // Deleted, or already substituted.
    const std::size_t other = pick_base(replacements_[code], event.habit, random);
    base = kBases[other < code ? other : other + 1] | kErrorMark;
    ++work.affected[kSubstitutions];
  }
}

// Closes up the deleted bases, and puts each insertion after its position.
void ErrorModel::rebuild(std::string& bases, Random& random, ErrorWork& work) const {
  std::erase_if(work.events,
                [](const ErrorEvent& event) { return event.kind != ErrorKind::kInsertion; });
  std::ranges::sort(work.events, {}, [](const ErrorEvent& event) {
    return std::array{event.position, event.length, event.habit};
  });
  std::string& rebuilt = work.spare;
  rebuilt.clear();
  std::size_t copied = 0;
  bool after_deletion = false;
  const auto copy_until = [&](std::size_t end) {
    const std::string_view part = std::string_view(bases).substr(0, end);
    while (copied < end) {
      const std::size_t count = std::min(part.find(kDeletedBase, copied), end) - copied;
      rebuilt.append(part, copied, count);
      if (count > 0 && after_deletion) rebuilt[rebuilt.size() - count] |= kErrorMark;
      copied += count;
      after_deletion = copied < end;
      if (after_deletion) {
        ++copied;
        ++work.affected[kDeletions];
      }
    }
  };
  for (const ErrorEvent& event : work.events) {
    copy_until(event.position + 1);
    for (std::uint32_t made = 0; made < event.length; ++made)
      rebuilt +=
          kBases[pick_base(inserted_bases_, made == 0 ? event.habit : 0, random)] | kErrorMark;
    work.affected[kInsertions] += event.length;
    after_deletion = false;
  }
  copy_until(bases.size());
  bases.swap(rebuilt);
}

}  // namespace jdna::channel
