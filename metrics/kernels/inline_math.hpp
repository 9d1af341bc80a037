#pragma once
#include <bit>
#include <cstdint>
#include <numbers>

// Functions without calls or branches, for the formulas of `each_sample`.
namespace jdna::quality {

// std::min and std::max return references, which keeps a loop from being vectorised.
template <class Number>
[[nodiscard]] constexpr Number smaller(Number a, Number b) {
  return a < b ? a : b;
}

template <class Number>
[[nodiscard]] constexpr Number larger(Number a, Number b) {
  return a > b ? a : b;
}

/// To the nearest whole number, ties to even, for magnitudes below 2^22.
[[nodiscard]] constexpr float nearest_whole(float value) {
  constexpr float kNoRoomForFractions = 0x1.8p23F;
  return (value + kNoRoomForFractions) - kNoRoomForFractions;
}

/// The binary logarithm of a product of positive factors, which cannot overflow and takes
/// one series in all. Good to single precision, and exactly 0 for a product of ones.
class Log2Product {
 public:
  void multiply(float factor) {
    constexpr std::int32_t kBitsOfRootHalf = 0x3f3504f3;
    const auto bits = std::bit_cast<std::int32_t>(mantissa_ * factor);
    const std::int32_t shift = (bits - kBitsOfRootHalf) >> 23;
    exponent_ += shift;
    mantissa_ = std::bit_cast<float>(bits - shift * (1 << 23));
  }

  [[nodiscard]] float value() const {
    // ln m = 2 artanh s, where |s| < 0.172.
    constexpr float kTwoOverLn2 = 2.8853900818F;
    const float s = (mantissa_ - 1) / (mantissa_ + 1);
    const float t = s * s;
    const float artanh =
        s * (1 + t * (1.0F / 3 + t * (1.0F / 5 + t * (1.0F / 7 + t * (1.0F / 9)))));
    return static_cast<float>(exponent_) + kTwoOverLn2 * artanh;
  }

 private:
  float mantissa_ = 1;  ///< Between the square roots of 1/2 and 2.
  std::int32_t exponent_ = 0;
};

/// std::log2 of a positive number.
[[nodiscard]] inline float inline_log2(float value) {
  Log2Product product;
  product.multiply(value);
  return product.value();
}

/// log2(1 + value) for a value of 0 or more, which keeps the precision of a small one.
[[nodiscard]] inline float inline_log2_1p(float value) {
  const float sum = 1 + value;
  const float rounded_away = value < 1 ? value - (sum - 1) : 0;
  return inline_log2(sum) + rounded_away * std::numbers::log2e_v<float>;
}

/// std::exp2 below 128. It never falls below 2^-100.
[[nodiscard]] inline float inline_exp2(float exponent) {
  exponent = larger(exponent, -100.0F);
  const float whole = nearest_whole(exponent);
  const float x = (exponent - whole) * std::numbers::ln2_v<float>;
  const float tail = 1.0F / 24 + x * (1.0F / 120 + x * (1.0F / 720 + x * (1.0F / 5040)));
  const float series = 1 + x * (1 + x * (0.5F + x * (1.0F / 6 + x * tail)));
  return series * std::bit_cast<float>((static_cast<std::int32_t>(whole) + 127) << 23);
}

}  // namespace jdna::quality
