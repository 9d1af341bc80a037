#include "core/images/samples.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "core/parallel.hpp"
#include "core/random.hpp"

// Only arithmetic and square roots are used, which every machine rounds alike.
namespace jdna {
namespace painting {
namespace {

constexpr int kWidth = 384;
constexpr int kHeight = 256;

struct Colour {
  double red = 0;
  double green = 0;
  double blue = 0;

  Colour operator*(double gain) const { return {red * gain, green * gain, blue * gain}; }
  Colour operator+(Colour other) const {
    return {red + other.red, green + other.green, blue + other.blue};
  }
};

Colour blend(Colour from, Colour to, double share) { return from * (1 - share) + to * share; }

/// Rises smoothly from 0 at `low` to 1 at `high`.
double ease(double low, double high, double value) {
  const double share = std::clamp((value - low) / (high - low), 0.0, 1.0);
  return share * share * (3 - 2 * share);
}

double length(double x, double y) { return std::sqrt(x * x + y * y); }

/// Rounds down, for the values above -4096 that occur here.
int cell_of(double value) { return static_cast<int>(value + 4096) - 4096; }

/// A fixed draw in [0, 1) for each cell of a grid and each purpose.
double cell_draw(int x, int y, int purpose) {
  const auto key = static_cast<std::uint64_t>(x + 4099 * (y + std::int64_t{4111} * purpose));
  return static_cast<double>(static_cast<std::int64_t>(mix64(key + 1) >> 11)) * 0x1p-53;
}

/// Value noise in [-1, 1], with features one unit wide.
double noise(double x, double y, int purpose) {
  const int left = cell_of(x);
  const int top = cell_of(y);
  const auto along = [&](int row) {
    const double share = ease(0, 1, x - left);
    return cell_draw(left, row, purpose) * (1 - share) + cell_draw(left + 1, row, purpose) * share;
  };
  const double share = ease(0, 1, y - top);
  return 2 * (along(top) * (1 - share) + along(top + 1) * share) - 1;
}

double rough_noise(double x, double y, int purpose) {
  return 0.57 * noise(x, y, purpose) + 0.29 * noise(2.1 * x, 2.1 * y, purpose + 100) +
         0.14 * noise(4.3 * x, 4.3 * y, purpose + 200);
}

Colour dusk_above_water(double x, double y) {
  Colour colour = blend(blend({38, 58, 122}, {206, 116, 138}, ease(-20, 95, y)), {255, 196, 118},
                        ease(60, 150, y));
  const double from_sun = length(x - 252, y - 88);
  colour = blend(colour, {255, 222, 170}, 0.8 / (1 + from_sun * from_sun / 1100));
  colour = blend(colour, {255, 250, 226}, ease(18, 14, from_sun));
  const double cloud = ease(0.05, 0.8, rough_noise(x / 95, y / 17, 1)) * ease(105, 45, y);
  colour = blend(colour, {252, 196, 186}, 0.6 * cloud);
  constexpr std::array<Colour, 3> kRidges = {{{166, 112, 142}, {104, 76, 122}, {44, 46, 84}}};
  int ridge = 0;
  for (const Colour rock : kRidges) {
    const double crest = 116 + 21 * ridge + (26 - 5 * ridge) * rough_noise(x / 80, 0, 2 + ridge);
    const Colour misty = blend(rock, {226, 164, 152}, 0.4 * ease(0, 55, y - crest));
    colour = blend(colour, misty, ease(-1.2, 1.2, y - crest));
    ++ridge;
  }
  return colour;
}

/// Hills at dusk, mirrored in a lake.
Colour smooth_scene(double x, double y) {
  constexpr double kShore = 178;
  if (y < kShore) return dusk_above_water(x, y);
  const double depth = y - kShore;
  const double ripple = noise(x / 46, depth / 3.2, 7) * (1 + depth / 16);
  return blend(dusk_above_water(x + ripple, kShore - 1.55 * depth + ripple), {26, 52, 98},
               0.2 + depth / 330);
}

/// Speckled pebbles on sand, lit from the upper left.
Colour textured_scene(double x, double y) {
  constexpr double kSpacing = 34;
  constexpr std::array<Colour, 7> kStones = {{{186, 178, 166},
                                              {112, 128, 146},
                                              {184, 116, 84},
                                              {222, 204, 170},
                                              {92, 96, 100},
                                              {128, 146, 116},
                                              {158, 118, 124}}};
  const double grain = cell_draw(cell_of(x), cell_of(y), 10) - 0.5;
  const double u = x / kSpacing + 0.2 * noise(x / 31, y / 31, 11);
  const double v = y / kSpacing + 0.2 * noise(x / 31, y / 31, 12);
  Colour colour = Colour{172, 146, 108} * (0.9 + 0.3 * grain + 0.2 * noise(x / 2.5, y / 2.5, 13));
  for (int row = cell_of(v) - 1; row <= cell_of(v) + 1; ++row) {
    for (int column = cell_of(u) - 1; column <= cell_of(u) + 1; ++column) {
      const double radius = 0.42 + 0.3 * cell_draw(column, row, 14);
      const double across = (u - column - 0.2 - 0.6 * cell_draw(column, row, 15)) / radius;
      const double down = (v - row - 0.2 - 0.6 * cell_draw(column, row, 16)) / radius * 1.15;
      colour = colour * (1 - 0.6 * ease(1.25, 0.85, length(across - 0.14, down - 0.18)));
      const double out = length(across, down);
      if (out >= 1) continue;
      const double light = 0.42 + 0.58 * std::sqrt(1 - out * out) - 0.2 * across - 0.27 * down;
      const double veins = rough_noise((x + y * across) / 14, (y - x / 2) / 5, 17 + column);
      const double speckle = 0.1 + 0.25 * cell_draw(column, row, 18);
      const Colour stone = kStones[static_cast<std::size_t>(cell_draw(column, row, 19) * 7)];
      colour =
          blend(colour, stone * (light * (1 + 0.16 * veins + speckle * grain)), ease(1, 0.94, out));
    }
  }
  return colour;
}

/// Above the street: a row of gabled houses before a rayed sky.
Colour houses_and_sky(double x, double y) {
  constexpr double kHouseWidth = 48;
  constexpr std::array<Colour, 8> kWalls = {{{204, 62, 52},
                                             {242, 186, 58},
                                             {36, 92, 150},
                                             {238, 228, 208},
                                             {40, 132, 108},
                                             {230, 124, 54},
                                             {112, 70, 124},
                                             {232, 158, 160}}};
  constexpr Colour kInk = {30, 32, 46};
  const int house = cell_of(x / kHouseWidth);
  const double across = x - house * kHouseWidth;
  const double off_centre = std::abs(across - kHouseWidth / 2);
  const double eaves = 78 + 25 * cell_of(3 * cell_draw(house, 0, 33));
  const double gable = house % 3 == 1 ? 6 * cell_of(off_centre / 5) : 1.2 * off_centre;
  const double below_roof = y - (eaves - 30 + gable);
  if (below_roof < 0) {
    const double from_sun = length(x - 318, y - 30);
    if (from_sun < 19) return {255, 214, 64};
    const double bearing = (x - 318) / (std::abs(x - 318) + std::abs(y - 30));
    return cell_of(7 * bearing) % 2 == 0 ? Colour{136, 200, 232} : Colour{178, 222, 242};
  }
  if (below_roof < 3 || off_centre > 23) return kInk;
  if (y > 190 && off_centre < 6) return off_centre > 5 || y < 191 ? kInk : Colour{110, 62, 40};
  const int storey = cell_of((y - eaves) / 25);
  const double window_x = std::abs(std::abs(across - kHouseWidth / 2) - 11);
  const double window_y = std::abs(y - eaves - 25 * storey - 13);
  if (storey >= 0 && y < 178 && window_x < 7 && window_y < 9) {
    if (window_x > 5.5 || window_y > 7.5 || window_x < 0.5 || window_y < 0.5)
      return {250, 250, 246};
    return cell_draw(cell_of(x / 24), storey, 31) < 0.3 ? Colour{255, 226, 130}
                                                        : Colour{44, 62, 92};
  }
  return kWalls[static_cast<std::size_t>(house) % kWalls.size()];
}

/// Flat colours and sharp lines: the houses, and a chequered square in perspective.
Colour edges_scene(double x, double y) {
  Colour sum;
  for (const auto& [right, down] :
       {std::pair{-0.125, -0.375}, {0.375, -0.125}, {0.125, 0.375}, {-0.375, 0.125}}) {
    const double distance = y + down - 168;
    const int tile = cell_of(2.4 * (x + right - kWidth / 2.0) / std::max(distance, 1.0)) +
                     cell_of(520 / std::max(distance, 1.0));
    const Colour paving = tile % 2 == 0 ? Colour{232, 226, 212} : Colour{62, 66, 82};
    sum = sum + (y < 212 ? houses_and_sky(x + right, y + down) : paving);
  }
  return sum * 0.25;
}

struct Scene {
  std::string_view name;
  Colour (*colour_at)(double x, double y);
};

constexpr std::array<Scene, 3> kScenes = {
    {{"smooth", smooth_scene}, {"textured", textured_scene}, {"edges", edges_scene}}};

Image paint(const Scene& scene) {
  Image image{.width = kWidth, .height = kHeight, .channels = 3};
  image.samples.resize(3 * image.pixels());
  parallel_each(kHeight, [&](std::size_t y) {
    std::size_t at = 3 * y * kWidth;
    for (int x = 0; x < kWidth; ++x) {
      const Colour colour = scene.colour_at(x + 0.5, static_cast<double>(y) + 0.5);
      for (const double value : {colour.red, colour.green, colour.blue})
        image.samples[at++] = static_cast<std::uint8_t>(std::clamp(value + 0.5, 0.0, 255.0));
    }
  });
  return image;
}

}  // namespace
}  // namespace painting

std::vector<std::string> sample_names() {
  std::vector<std::string> names;
  names.reserve(painting::kScenes.size());
  for (const painting::Scene& scene : painting::kScenes) names.emplace_back(scene.name);
  return names;
}

std::optional<Image> sample_picture(std::string_view name) {
  for (const painting::Scene& scene : painting::kScenes)
    if (scene.name == name) return painting::paint(scene);
  return std::nullopt;
}

}  // namespace jdna
