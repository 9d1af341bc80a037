#include "codec/jpegdna/recovery/block_edges.hpp"

#include "codec/transforms/dct.hpp"

namespace jdna::jpegdna {

BlockEdges::BlockEdges(const CoefficientBlock& block, const QuantiserSteps& steps) {
  const auto level = [&](std::size_t index) {
    return index == 0 ? 0.0F : block[index] * levels_per_unit(steps, index);
  };
  for (std::size_t frequency = 0; frequency < kBlockSide; ++frequency) {
    const auto first = static_cast<float>(kDctBasis[frequency].front());
    const auto last = static_cast<float>(kDctBasis[frequency].back());
    left += first * level(frequency);
    right += last * level(frequency);
    for (std::size_t along = 0; along < kFrequencies; ++along) {
      top[along] += first * level(frequency * kBlockSide + along);
      bottom[along] += last * level(frequency * kBlockSide + along);
    }
  }
}

}  // namespace jdna::jpegdna
