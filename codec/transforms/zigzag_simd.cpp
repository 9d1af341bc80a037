#include "codec/transforms/zigzag.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "codec/transforms/zigzag_simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace jdna::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

/// For each row of a block and each set of its eight columns, the positions in the scan.
constexpr auto kZigzagBits = [] {
  std::array<std::array<std::uint64_t, 256>, kBlockSide> bits{};
  for (std::size_t position = 0; position < kBlockArea; ++position) {
    const std::size_t index = kZigzagScan[position];
    for (std::size_t columns = 0; columns < 256; ++columns) {
      bits[index / kBlockSide][columns] |= ((columns >> index % kBlockSide) & 1) << position;
    }
  }
  return bits;
}();

void find_zigzag_masks(std::span<const CoefficientBlock> blocks, std::span<std::uint64_t> masks) {
  const hn::CappedTag<std::int16_t, kBlockSide> d;
  for (std::size_t block = 0; block < blocks.size(); ++block) {
    std::uint64_t zeros = 0;
    for (std::size_t at = 0; at < kBlockArea; at += hn::Lanes(d)) {
      std::uint8_t lanes[8] = {};
      hn::StoreMaskBits(d, hn::Eq(hn::LoadU(d, &blocks[block][at]), hn::Zero(d)), lanes);
      zeros |= kZigzagBits[at / kBlockSide][std::size_t{lanes[0]} << at % kBlockSide];
    }
    masks[block] = ~zeros;
  }
}

}  // namespace jdna::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace jdna {

HWY_EXPORT(find_zigzag_masks);

void zigzag_masks(std::span<const CoefficientBlock> blocks, std::span<std::uint64_t> masks) {
  HWY_DYNAMIC_DISPATCH(find_zigzag_masks)(blocks, masks);
}

}  // namespace jdna
#endif
