#pragma once
#include <optional>
#include <span>
#include <vector>

#include "codec/jpegdna/strands/content.hpp"
#include "codec/transforms/coefficients.hpp"

namespace jdna::jpegdna {

// The info strand holds alpha to three decimals, so it is kept as a whole number throughout.
inline constexpr int kAlphaUnit = 1000;
inline constexpr int kMinAlphaThousandths = 20;
inline constexpr int kMaxAlphaThousandths = 99'000;

/// The base tables times alpha, one for each plane: luma, then chroma.
[[nodiscard]] std::vector<QuantiserSteps> steps_for_alpha(int alpha_thousandths,
                                                          std::size_t planes);

/// The alpha within our range whose steps come nearest to these, by the squares of their log
/// ratios. Steps of 0 stand for unknown ones; nullopt if all are.
[[nodiscard]] std::optional<int> nearest_alpha(std::span<const QuantiserSteps> tables);

struct ReceivedSteps {
  std::vector<QuantiserSteps> tables;
  bool sure = true;
};

/// The tables of the reference's revision B. Lost steps are guessed from the others.
/// Throws DataError if none is left.
[[nodiscard]] ReceivedSteps read_steps(const Content& content, std::size_t planes);

}  // namespace jdna::jpegdna
