#include "metrics/kernels/plane.hpp"

#include <sys/mman.h>

#include <algorithm>
#include <new>
#include <vector>

#include "core/parallel.hpp"

namespace jdna::quality {
namespace {

constexpr int kBandRows = 32;
constexpr std::size_t kCacheLineBytes = 64;

}  // namespace

void* allocate_samples(std::size_t bytes) {
  void* memory = nullptr;
  if (posix_memalign(&memory, kCacheLineBytes, std::max(bytes, kCacheLineBytes)) != 0) {
    throw std::bad_alloc();
  }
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
