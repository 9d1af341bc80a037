#include "codec/transforms/colour.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "codec/transforms/colour_simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace jdna::HWY_NAMESPACE {
namespace {
namespace hn = hwy::HWY_NAMESPACE;

using ManyPixels = hn::CappedTag<std::int16_t, 16>;
using OnePixel = hn::CappedTag<std::int16_t, 1>;

template <class D>
HWY_INLINE hn::Vec<D> times(D d, hn::Vec<D> values, int factor) {
  return hn::Mul(values, hn::Set(d, static_cast<hn::TFromD<D>>(factor)));
}

/// (values * factor + 8192) >> 14
template <class D>
HWY_INLINE hn::Vec<D> scaled_by(D d, hn::Vec<D> values, std::int16_t factor) {
  return hn::MulFixedPoint15(hn::Add(values, values), hn::Set(d, factor));
}

/// (256 * high + low + 8192) >> 14. With each factor split so, a sum of products needs no more than
/// 16 bits a lane.
template <class D>
HWY_INLINE hn::Vec<D> descaled(D d, hn::Vec<D> high, hn::Vec<D> low) {
  return hn::ShiftRight<6>(hn::Add(hn::Add(high, hn::ShiftRight<8>(low)), hn::Set(d, 32)));
}

/// (4899 R + 9617 G + 1868 B + 8192) >> 14
template <class D>
HWY_INLINE hn::Vec<D> luma_of(D d, hn::Vec<D> r, hn::Vec<D> g, hn::Vec<D> b) {
  const hn::RebindToUnsigned<D> wide;
  const auto sum = [&](int of_r, int of_g, int of_b) HWY_ATTR {
    return hn::Add(
        hn::Add(times(wide, hn::BitCast(wide, r), of_r), times(wide, hn::BitCast(wide, g), of_g)),
        times(wide, hn::BitCast(wide, b), of_b));
  };
  return hn::BitCast(d, descaled(wide, sum(19, 37, 7), sum(35, 145, 76)));
}

template <class D>
HWY_INLINE void to_ycbcr_at(D d, const std::uint8_t* rgb, YCbCrRows rows, std::size_t x) {
  const hn::Rebind<std::uint8_t, D> bytes;
  hn::Vec<decltype(bytes)> packed[3];
  hn::LoadInterleaved3(bytes, rgb + 3 * x, packed[0], packed[1], packed[2]);
  const auto r = hn::PromoteTo(d, packed[0]);
  const auto b = hn::PromoteTo(d, packed[2]);
  const auto y = luma_of(d, r, hn::PromoteTo(d, packed[1]), b);
  const auto cb = hn::Add(scaled_by(d, hn::Sub(b, y), 9241), hn::Set(d, 128));
  const auto cr = hn::Add(scaled_by(d, hn::Sub(r, y), 11682), hn::Set(d, 128));
  hn::StoreU(hn::DemoteTo(bytes, y), bytes, rows[0] + x);
  hn::StoreU(hn::DemoteTo(bytes, cb), bytes, rows[1] + x);
  hn::StoreU(hn::DemoteTo(bytes, cr), bytes, rows[2] + x);
}

template <class D>
HWY_INLINE void to_rgb_at(D d, YCbCrRows rows, std::uint8_t* rgb, std::size_t x) {
  const hn::Rebind<std::uint8_t, D> bytes;
  const auto y = hn::PromoteTo(d, hn::LoadU(bytes, rows[0] + x));
  const auto cb = hn::Sub(hn::PromoteTo(d, hn::LoadU(bytes, rows[1] + x)), hn::Set(d, 128));
  const auto cr = hn::Sub(hn::PromoteTo(d, hn::LoadU(bytes, rows[2] + x)), hn::Set(d, 128));
  const auto r = hn::Add(y, scaled_by(d, cr, 22987));
  // (-5636 Cb - 11698 Cr + 8192) >> 14
  const auto g = hn::Add(y, descaled(d, hn::Add(times(d, cb, -22), times(d, cr, -46)),
                                     hn::Add(times(d, cb, -4), times(d, cr, 78))));
  const auto b = hn::Add(y, scaled_by(d, cb, 29049));
  hn::StoreInterleaved3(hn::DemoteTo(bytes, r), hn::DemoteTo(bytes, g), hn::DemoteTo(bytes, b),
                        bytes, rgb + 3 * x);
}

}  // namespace

void convert_row_to_ycbcr(const std::uint8_t* rgb, std::size_t pixels, YCbCrRows rows) {
  const std::size_t lanes = hn::Lanes(ManyPixels());
  std::size_t x = 0;
  for (; x + lanes <= pixels; x += lanes) to_ycbcr_at(ManyPixels(), rgb, rows, x);
  for (; x < pixels; ++x) to_ycbcr_at(OnePixel(), rgb, rows, x);
}

void convert_row_to_rgb(YCbCrRows rows, std::size_t pixels, std::uint8_t* rgb) {
  const std::size_t lanes = hn::Lanes(ManyPixels());
  std::size_t x = 0;
  for (; x + lanes <= pixels; x += lanes) to_rgb_at(ManyPixels(), rows, rgb, x);
  for (; x < pixels; ++x) to_rgb_at(OnePixel(), rows, rgb, x);
}

}  // namespace jdna::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace jdna {

HWY_EXPORT(convert_row_to_ycbcr);
HWY_EXPORT(convert_row_to_rgb);

void rgb_row_to_ycbcr(const std::uint8_t* rgb, std::size_t pixels, const YCbCrRows& rows) {
  HWY_DYNAMIC_DISPATCH(convert_row_to_ycbcr)(rgb, pixels, rows);
}

void ycbcr_row_to_rgb(const YCbCrRows& rows, std::size_t pixels, std::uint8_t* rgb) {
  HWY_DYNAMIC_DISPATCH(convert_row_to_rgb)(rows, pixels, rgb);
}

}  // namespace jdna
#endif
