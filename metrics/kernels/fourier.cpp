#include "metrics/kernels/fourier.hpp"

#include <algorithm>
#include <cstring>
#include <numbers>
#include <optional>

#include "core/parallel.hpp"

namespace jdna::quality {
namespace {

std::optional<std::vector<int>> radices_of(int length) {
  std::vector<int> radices;
  for (const int radix : {7, 5, 3, 4, 2}) {
    for (; length % radix == 0; length /= radix) radices.push_back(radix);
  }
  if (length != 1) return std::nullopt;
  return radices;
}

/// exp(-2 pi i numerator / denominator)
std::complex<float> root_of_unity(std::size_t numerator, std::size_t denominator) {
  const double turns =
      static_cast<double>(numerator % denominator) / static_cast<double>(denominator);
  return std::complex<float>(std::polar(1.0, -2 * std::numbers::pi * turns));
}

FourierPlan plan_for(int length) {
  int padded = length;
  if (!radices_of(length)) {
    for (padded = 2 * length; padded % 8 != 0 || !radices_of(padded);) ++padded;
  }
  FourierPlan plan{.length = padded, .radices = *radices_of(padded)};
  for (int k = 0; k < padded; ++k) {
    plan.roots.push_back(
        root_of_unity(static_cast<std::size_t>(k), static_cast<std::size_t>(padded)));
    int position = 0;
    int span = padded;
    int digits = k;
    for (const int radix : plan.radices) {
      span /= radix;
      position += digits % radix * span;
      digits /= radix;
    }
    plan.order.push_back(position);
  }
  return plan;
}

int strips_for(int lines) { return (lines + kStripLines - 1) / kStripLines; }

Plane zeroed_strips(int lines, int length) {
  Plane strips(length * kStripLines, strips_for(lines));
  std::fill_n(strips.row(strips.height() - 1), strips.width(), 0.0F);
  return strips;
}

/// The two rows from 2 * index on.
ComplexStrip strip_of(Plane& plane, std::size_t index) {
  return {plane.row(static_cast<int>(2 * index)), plane.row(static_cast<int>(2 * index + 1))};
}

/// Position k of `out` becomes position source(k) of `in`, times factors[k].
template <class Source>
void multiply_strip(ComplexStrip in, Source source, const std::vector<std::complex<float>>& factors,
                    ComplexStrip out) {
  for (std::size_t k = 0; k < factors.size(); ++k) {
    const float* const real = in.real + source(k) * kStripLines;
    const float* const imaginary = in.imaginary + source(k) * kStripLines;
    const float cosine = factors[k].real();
    const float sine = factors[k].imag();
#pragma omp simd
    for (std::size_t lane = 0; lane < kStripLines; ++lane) {
      out.real[k * kStripLines + lane] = real[lane] * cosine - imaginary[lane] * sine;
      out.imaginary[k * kStripLines + lane] = real[lane] * sine + imaginary[lane] * cosine;
    }
  }
}

/// Calls `work(first, end)` on runs of the strips that hold `lines`.
void each_strip_run(int lines, const std::function<void(int, int)>& work) {
  constexpr std::size_t kStripsAtOnce = 8;
  parallel_ranges(static_cast<std::size_t>(strips_for(lines)), kStripsAtOnce,
                  [&](std::size_t first, std::size_t end) {
                    work(static_cast<int>(first), static_cast<int>(end));
                  });
}

}  // namespace

Plane columns_as_strips(const Plane& plane) {
  Plane strips = zeroed_strips(plane.width(), plane.height());
  const int whole = plane.width() / kStripLines;
  for (int y = 0; y < plane.height(); ++y) {
    for (int strip = 0; strip < whole; ++strip) {
      std::memcpy(strips.row(strip) + y * kStripLines, plane.row(y) + strip * kStripLines,
                  kStripLines * sizeof(float));
    }
    for (int x = whole * kStripLines; x < plane.width(); ++x) {
      strips.row(whole)[y * kStripLines + x % kStripLines] = plane.row(y)[x];
    }
  }
  return strips;
}

Plane rows_as_strips(const Plane& plane) {
  Plane strips = zeroed_strips(plane.height(), plane.width());
  for (int y = 0; y < plane.height(); ++y) {
    float* const line = strips.row(y / kStripLines) + y % kStripLines;
    for (int x = 0; x < plane.width(); ++x) line[x * kStripLines] = plane.row(y)[x];
  }
  return strips;
}

Plane strips_as_rows(const Plane& strips, int rows) {
  Plane plane(strips.width() / kStripLines, rows);
  for (int y = 0; y < rows; ++y) {
    const float* const line = strips.row(y / kStripLines) + y % kStripLines;
    for (int x = 0; x < plane.width(); ++x) plane.row(y)[x] = line[x * kStripLines];
  }
  return plane;
}

LineTransform::LineTransform(int length) : length_(length), plan_(plan_for(length)) {
  if (plan_.length == length) return;
  const auto size = static_cast<std::size_t>(length);
  const std::size_t padded = plan_.order.size();
  Plane work = work_space();
  std::fill_n(work.row(0), work.size(), 0.0F);
  const ComplexStrip kernel = strip_of(work, 0);
  for (std::size_t k = 0; k < size; ++k) {
    chirp_.push_back(root_of_unity(k * k, 2 * size));
    for (const std::size_t position : {k, (padded - k) % padded}) {
      kernel.real[position * kStripLines] = chirp_[k].real();
      kernel.imaginary[position * kStripLines] = -chirp_[k].imag();
    }
  }
  transform_strip(plan_, kernel);
  for (const int position : plan_.order) {
    const int at = position * kStripLines;
    chirp_spectrum_.push_back(std::complex(kernel.real[at], kernel.imaginary[at]) /
                              static_cast<float>(padded));
  }
}

Plane LineTransform::work_space() const { return {plan_.length * kStripLines, 4}; }

void LineTransform::apply(ComplexStrip in, ComplexStrip out, Plane& work_space) const {
  const std::vector<int>& order = plan_.order;
  if (chirp_.empty()) {
    transform_strip(plan_, in);
    constexpr std::size_t kBytes = kStripLines * sizeof(float);
    for (std::size_t k = 0; k < order.size(); ++k) {
      std::memcpy(out.real + k * kStripLines, in.real + order[k] * kStripLines, kBytes);
      std::memcpy(out.imaginary + k * kStripLines, in.imaginary + order[k] * kStripLines, kBytes);
    }
    return;
  }
  const auto unmoved = [](std::size_t k) { return k; };
  const auto forwards = [&](std::size_t k) { return order[k]; };
  // A transform read backwards is the inverse one.
  const auto backwards = [&](std::size_t k) { return order[k == 0 ? 0 : order.size() - k]; };
  const ComplexStrip signal = strip_of(work_space, 0);
  const ComplexStrip product = strip_of(work_space, 1);
  multiply_strip(in, unmoved, chirp_, signal);
  for (float* const part : {signal.real, signal.imaginary}) {
    std::fill(part + length_ * kStripLines, part + plan_.length * kStripLines, 0.0F);
  }
  transform_strip(plan_, signal);
  multiply_strip(signal, forwards, chirp_spectrum_, product);
  transform_strip(plan_, product);
  multiply_strip(product, backwards, chirp_, out);
}

void PlaneTransform::apply(std::size_t planes, const Source& source, const Sink& sink) const {
  constexpr int kBlock = kStripLines * kStripLines;
  const int strips_in = strips_for(across_.length());
  const int strips_out = strips_for(along_.length());
  // Strips are filled up to whole blocks, which the second pass transposes.
  std::vector<Plane> halfway;
  for (std::size_t plane = 0; plane < planes; ++plane) {
    halfway.emplace_back(strips_out * kBlock, 2 * strips_in);
  }
  each_strip_run(across_.length(), [&](int first, int end) {
    Plane input(strips_out * kBlock, 2);
    Plane work = along_.work_space();
    for (int strip = first; strip < end; ++strip) {
      for (std::size_t plane = 0; plane < planes; ++plane) {
        const ComplexStrip out = strip_of(halfway[plane], static_cast<std::size_t>(strip));
        source(strip, plane, strip_of(input, 0));
        along_.apply(strip_of(input, 0), out, work);
        for (float* const part : {out.real, out.imaginary}) {
          std::fill(part + along_.length() * kStripLines, part + strips_out * kBlock, 0.0F);
        }
      }
    }
  });
  each_strip_run(along_.length(), [&](int first, int end) {
    Plane buffers(strips_in * kBlock, static_cast<int>(2 * planes + 2));
    Plane work = across_.work_space();
    const ComplexStrip input = strip_of(buffers, planes);
    std::vector<ComplexStrip> results;
    for (std::size_t plane = 0; plane < planes; ++plane)
      results.push_back(strip_of(buffers, plane));
    for (int strip = first; strip < end; ++strip) {
      for (std::size_t plane = 0; plane < planes; ++plane) {
        const ComplexStrip top = strip_of(halfway[plane], 0);
        const int stride = 2 * strips_out * kBlock;
        transpose_blocks(top.real + strip * kBlock, stride, strips_in, input.real);
        transpose_blocks(top.imaginary + strip * kBlock, stride, strips_in, input.imaginary);
        across_.apply(input, results[plane], work);
      }
      sink(strip, results);
    }
  });
}

}  // namespace jdna::quality
