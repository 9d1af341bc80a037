#include "workflow/subjective/stimuli.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <optional>
#include <tuple>

#include "codec/codec.hpp"
#include "core/error.hpp"
#include "core/parallel.hpp"

namespace jdna::subjective {
namespace {

constexpr std::size_t kTrainingPairs = 3;

Image pixels_at(const std::string& path) { return picture_of(load_source(path), "a study"); }

Image in_rgb(Image image) {
  if (image.channels == 3) return image;
  Image rgb{.width = image.width, .height = image.height, .channels = 3};
  rgb.samples.reserve(3 * image.samples.size());
  for (const std::uint8_t sample : image.samples) rgb.samples.insert(rgb.samples.end(), 3, sample);
  return rgb;
}

double mean_squared_error(const Image& first, const Image& second) {
  std::int64_t sum = 0;
  for (std::size_t at = 0; at < first.samples.size(); ++at) {
    const std::int64_t difference = first.samples[at] - second.samples[at];
    sum += difference * difference;
  }
  return static_cast<double>(sum) / static_cast<double>(first.samples.size());
}

/// Examines the items that share one original. `stimuli` has a place for every item.
void examine_items(const std::vector<std::size_t>& indices, Material& material,
                   const MetricOptions& metrics, std::vector<Stimulus>& stimuli) {
  const Image original = pixels_at(material.items[indices.front()].reference);
  const Image shown_original = in_rgb(original);
  const std::uint64_t content =
      hash_bytes(shown_original.samples, static_cast<std::uint64_t>(original.width));
  std::optional<Scorer> scorer;
  if (!material.has_metrics) scorer.emplace(original, metrics);
  parallel_each(indices.size(), [&](std::size_t at) {
    Item& item = material.items[indices[at]];
    const Image decoded = pixels_at(item.decoded);
    if (decoded.width != original.width || decoded.height != original.height) {
      throw DataError(fmt::format("{}: is {}x{} but {} is {}x{}; a pair must have one size",
                                  item.decoded, decoded.width, decoded.height, item.reference,
                                  original.width, original.height));
    }
    for (const Score& score : scorer ? scorer->score(decoded) : std::vector<Score>{})
      if (score.value) item.metrics.emplace(score.metric, *score.value);
    const Image shown = in_rgb(decoded);
    stimuli[indices[at]] = {.picture = item.picture,
                            .reference = item.reference,
                            .decoded = item.decoded,
                            .content = content,
                            .pixels = hash_bytes(shown.samples, content),
                            .squared_error = mean_squared_error(shown_original, shown)};
  });
}

/// One stimulus of the most frequent content, and how many have that content.
std::pair<const Stimulus*, std::size_t> commonest_content(const std::vector<Stimulus>& stimuli) {
  std::map<std::uint64_t, std::size_t> counts;
  std::pair<const Stimulus*, std::size_t> commonest{nullptr, 0};
  for (const Stimulus& stimulus : stimuli) {
    const std::size_t count = ++counts[stimulus.content];
    if (count > commonest.second) commonest = {&stimulus, count};
  }
  return commonest;
}

/// Of stimuli from best to worst, the one nearest the middle that has another content than
/// `avoided`; one that is not yet `used`, if possible.
std::size_t middling_other_than(const std::vector<Stimulus>& ranked, std::uint64_t avoided,
                                const std::vector<std::size_t>& used) {
  const auto cost = [&](std::size_t at) {
    return std::tuple(ranked[at].content == avoided, std::ranges::count(used, at),
                      std::max(at, ranked.size() - 1 - at));
  };
  std::size_t best = 0;
  for (std::size_t at = 1; at < ranked.size(); ++at)
    if (cost(at) < cost(best)) best = at;
  return best;
}

}  // namespace

Image load_shown_picture(const std::string& path) { return in_rgb(pixels_at(path)); }

std::vector<Stimulus> distinct_stimuli(Material& material, const MetricOptions& metrics) {
  std::map<std::string, std::vector<std::size_t>> by_original;
  std::size_t count = 0;
  for (std::size_t index = 0; index < material.items.size(); ++index) {
    if (material.items[index].decoded.empty()) continue;
    by_original[material.items[index].reference].push_back(index);
    ++count;
  }
  if (count > kMaxPairs) {
    throw DataError(
        fmt::format("{}: {} decoded pictures are past the limit of {}; choose some with --where",
                    material.source, count, kMaxPairs));
  }
  std::vector<Stimulus> of_items(material.items.size());
  for (const auto& [original, indices] : by_original)
    examine_items(indices, material, metrics, of_items);

  std::vector<Stimulus> distinct;
  std::map<std::uint64_t, std::size_t> places;
  for (std::size_t index = 0; index < material.items.size(); ++index) {
    if (material.items[index].decoded.empty()) continue;
    const auto [place, is_new] = places.emplace(of_items[index].pixels, distinct.size());
    if (is_new) distinct.push_back(of_items[index]);
    material.items[index].pair = place->second;
  }
  return distinct;
}

void require_separable_contents(const std::vector<Stimulus>& scored, const std::string& source) {
  if (scored.empty())
    throw DataError(
        fmt::format("{}: there is no decoded picture to show; choose other material", source));
  const auto [commonest, count] = commonest_content(scored);
  const std::size_t others = scored.size() - count;
  if (count <= others + 1) return;
  throw DataError(fmt::format(
      "{}: {} of the {} pairs show {}, so it would come twice in a row; add at least {} of other "
      "pictures",
      source, count, scored.size(), commonest->picture, count - 1 - others));
}

std::vector<Stimulus> choose_training(std::vector<Stimulus> offered,
                                      const std::vector<Stimulus>& scored,
                                      const std::string& source) {
  if (offered.size() < kTrainingPairs) {
    throw DataError(
        fmt::format("{}: training takes {} different pairs, and there are {}; add {} more", source,
                    kTrainingPairs, offered.size(), kTrainingPairs - offered.size()));
  }
  if (commonest_content(offered).second == offered.size()) {
    throw DataError(fmt::format(
        "{}: every pair shows {}, so it would come twice in a row; add a pair of another picture",
        source, offered.front().picture));
  }
  std::ranges::stable_sort(offered, {}, &Stimulus::squared_error);
  std::vector<std::size_t> order = {0, offered.size() - 1};
  const auto separate_after = [&](std::size_t place) {
    const std::size_t other = middling_other_than(offered, offered[order[place]].content, order);
    order.insert(order.begin() + static_cast<std::ptrdiff_t>(place) + 1, other);
  };
  if (offered.front().content == offered.back().content) {
    separate_after(0);
  } else {
    const std::size_t middle = middling_other_than(offered, offered.back().content, order);
    // Where all that is left has the content of the worst, it goes before the best.
    order.insert(middle == 0 ? order.begin() : order.end(),
                 middle == 0 ? offered.size() / 2 : middle);
  }
  // A content that fills more than half of the scored pairs has to open them.
  const auto [commonest, count] = commonest_content(scored);
  if (2 * count > scored.size() && offered[order.back()].content == commonest->content)
    separate_after(order.size() - 1);

  std::vector<Stimulus> training;
  training.reserve(order.size());
  for (const std::size_t index : order) training.push_back(offered[index]);
  return training;
}

}  // namespace jdna::subjective
