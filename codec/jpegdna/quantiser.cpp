#include "codec/jpegdna/quantiser.hpp"

#include <cmath>

#include "codec/coders/codebook.hpp"
#include "core/error.hpp"

namespace jdna::jpegdna {
namespace {

// The tables of ITU-T T.81, annex K, but for the 59 in the third row of chroma, where JPEG has 56.
// clang-format off
constexpr QuantiserSteps kLumaBaseSteps = {
    16, 11, 10, 16,  24,  40,  51,  61,
    12, 12, 14, 19,  26,  58,  60,  55,
    14, 13, 16, 24,  40,  57,  69,  56,
    14, 17, 22, 29,  51,  87,  80,  62,
    18, 22, 37, 56,  68, 109, 103,  77,
    24, 35, 55, 64,  81, 104, 113,  92,
    49, 64, 78, 87, 103, 121, 120, 101,
    72, 92, 95, 98, 112, 100, 103,  99};
constexpr QuantiserSteps kChromaBaseSteps = {
    17, 18, 24, 47, 99, 99, 99, 99,
    18, 21, 26, 66, 99, 99, 99, 99,
    24, 26, 59, 99, 99, 99, 99, 99,
    47, 66, 99, 99, 99, 99, 99, 99,
    99, 99, 99, 99, 99, 99, 99, 99,
    99, 99, 99, 99, 99, 99, 99, 99,
    99, 99, 99, 99, 99, 99, 99, 99,
    99, 99, 99, 99, 99, 99, 99, 99};
// clang-format on

constexpr std::size_t kStepWordNt = 10;
constexpr double kStepWordUnit = 100;
/// A step from a damaged strand is believed within this factor of what the sound ones suggest.
constexpr double kBelievableStepRatio = 2;

const QuantiserSteps& base_steps(std::size_t plane) {
  return plane == 0 ? kLumaBaseSteps : kChromaBaseSteps;
}

/// 0 for each step whose strand is in a worse state than `worst`, or whose word is none.
std::vector<QuantiserSteps> steps_in(const Content& content, std::size_t planes, PieceState worst) {
  std::vector<QuantiserSteps> tables(planes);
  for (std::size_t index = 0; index < planes * kBlockArea; ++index) {
    const std::size_t at = index * kStepWordNt;
    if (content.worst_state(at, at + kStepWordNt) > worst) continue;
    const std::string_view word = std::string_view(content.bases).substr(at, kStepWordNt);
    tables[index / kBlockArea][index % kBlockArea] =
        static_cast<double>(codebook_index(Codebook::kReference, word).value_or(0)) / kStepWordUnit;
  }
  return tables;
}

}  // namespace

std::vector<QuantiserSteps> steps_for_alpha(int alpha_thousandths, std::size_t planes) {
  std::vector<QuantiserSteps> tables;
  for (std::size_t plane = 0; plane < planes; ++plane) {
    for (double& step : tables.emplace_back(base_steps(plane))) {
      step *= static_cast<double>(alpha_thousandths) / kAlphaUnit;
    }
  }
  return tables;
}

std::optional<int> nearest_alpha(std::span<const QuantiserSteps> tables) {
  double log_sum = 0;
  int known = 0;
  for (std::size_t plane = 0; plane < tables.size(); ++plane) {
    for (std::size_t at = 0; at < kBlockArea; ++at) {
      if (tables[plane][at] == 0) continue;
      log_sum += std::log(tables[plane][at] / base_steps(plane)[at]);
      ++known;
    }
  }
  if (known == 0) return std::nullopt;
  return std::clamp(static_cast<int>(std::lround(kAlphaUnit * std::exp(log_sum / known))),
                    kMinAlphaThousandths, kMaxAlphaThousandths);
}

ReceivedSteps read_steps(const Content& content, std::size_t planes) {
  ReceivedSteps steps{steps_in(content, planes, PieceState::kUnsure)};
  const std::vector<QuantiserSteps> doubtful = steps_in(content, planes, PieceState::kDamaged);
  const std::optional<int> alpha = nearest_alpha(steps.tables);
  if (!alpha) throw DataError("the quantisation tables' strands are missing; sequence deeper");
  const std::vector<QuantiserSteps> guesses = steps_for_alpha(*alpha, planes);
  for (std::size_t plane = 0; plane < planes; ++plane) {
    for (std::size_t at = 0; at < kBlockArea; ++at) {
      if (steps.tables[plane][at] != 0) continue;
      steps.sure = false;
      const double ratio = doubtful[plane][at] / guesses[plane][at];
      const bool believable = ratio < kBelievableStepRatio && ratio > 1 / kBelievableStepRatio;
      steps.tables[plane][at] = (believable ? doubtful : guesses)[plane][at];
    }
  }
  return steps;
}

}  // namespace jdna::jpegdna
