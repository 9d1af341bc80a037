#include "metrics/kernels/plane.hpp"

#include <algorithm>
#include <new>
#include <vector>

#include "core/large_buffer.hpp"
#include "core/parallel.hpp"

namespace jdna::quality {
namespace {

constexpr int kBandRows = 32;
constexpr std::size_t kCacheLineBytes = 64;
constexpr std::size_t kHugePageBytes = 2 << 20;

}  // namespace

void* allocate_samples(std::size_t bytes) {
  // A page fault for every 4 KB would cost more than most of the work on a plane.
  const bool huge = bytes >= kHugePageBytes * 5 / 8;
  const std::size_t unit = huge ? kHugePageBytes : kCacheLineBytes;
  const std::size_t rounded = (std::max(bytes, unit) + unit - 1) / unit * unit;
  void* const memory = std::aligned_alloc(unit, rounded);
  if (memory == nullptr) throw std::bad_alloc();
  prefer_huge_pages(memory, rounded);
  return memory;
}

void each_band(int rows, const std::function<void(int, int)>& work) {
  parallel_ranges(static_cast<std::size_t>(rows), kBandRows, [&](std::size_t top, std::size_t end) {
    work(static_cast<int>(top), static_cast<int>(end));
  });
}

Fraction sum_bands(int rows, const std::function<Fraction(int, int)>& work) {
  std::vector<Fraction> parts(static_cast<std::size_t>(rows / kBandRows + 1));
  each_band(rows, [&](int top, int bottom) {
    parts[static_cast<std::size_t>(top / kBandRows)] = work(top, bottom);
  });
  Fraction total;
  for (const Fraction& part : parts) total += part;
  return total;
}

}  // namespace jdna::quality
