#pragma once
#include <cstddef>
#include <cstdlib>
#include <functional>
#include <memory>

namespace jdna::quality {

/// Uninitialised memory that starts on a cache line. Release it with std::free.
[[nodiscard]] void* allocate_samples(std::size_t bytes);

/// Numbers row by row, without gaps. A new grid is not initialised.
template <class Sample>
class Grid {
 public:
  Grid() = default;
  Grid(int width, int height)
      : width_(width),
        height_(height),
        samples_(static_cast<Sample*>(allocate_samples(size() * sizeof(Sample)))) {}

  [[nodiscard]] int width() const { return width_; }
  [[nodiscard]] int height() const { return height_; }
  [[nodiscard]] std::size_t size() const {
    return static_cast<std::size_t>(width_) * static_cast<std::size_t>(height_);
  }
  [[nodiscard]] Sample* row(int index) { return samples_.get() + std::ptrdiff_t{index} * width_; }
  [[nodiscard]] const Sample* row(int index) const {
    return samples_.get() + std::ptrdiff_t{index} * width_;
  }

 private:
  struct Release {
    void operator()(Sample* samples) const { std::free(samples); }
  };

  int width_ = 0;
  int height_ = 0;
  std::unique_ptr<Sample, Release> samples_;
};

using Plane = Grid<float>;

/// Reflects an index into [0, size) without repeating the edge: -1 reads 1.
[[nodiscard]] constexpr int mirrored(int index, int size) {
  if (index < 0) return -index;
  return index < size ? index : 2 * (size - 1) - index;
}

/// Fills the `margin` samples before and after a line by mirroring it.
template <class Sample>
void mirror_margins(Sample* line, int count, int margin) {
  for (int k = 1; k <= margin; ++k) {
    line[-k] = line[k];
    line[count - 1 + k] = line[count - 1 - k];
  }
}

/// The two sums of a quotient.
struct Fraction {
  double numerator = 0;
  double denominator = 0;

  Fraction& operator+=(const Fraction& other) {
    numerator += other.numerator;
    denominator += other.denominator;
    return *this;
  }
  [[nodiscard]] double value() const { return numerator / denominator; }
};

/// Calls `work(top, bottom)` on bands of rows, on the threads that are free.
void each_band(int rows, const std::function<void(int, int)>& work);

/// The same, adding up what the bands give from the top down, so that threads change no digit.
[[nodiscard]] Fraction sum_bands(int rows, const std::function<Fraction(int, int)>& work);

}  // namespace jdna::quality
