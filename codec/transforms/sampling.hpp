#pragma once

namespace jdna {

/// How much of the chroma is kept. The order is that of the Benchmark Codec's header digit.
enum class ChromaSampling { k420, k422, k411, k440, k444 };

/// One chroma sample stands for this many columns and rows.
struct SamplingSteps {
  int columns = 1;
  int rows = 1;
};

[[nodiscard]] constexpr SamplingSteps sampling_steps(ChromaSampling sampling) {
  constexpr SamplingSteps kSteps[] = {{2, 2}, {2, 1}, {4, 1}, {1, 2}, {1, 1}};
  return kSteps[static_cast<int>(sampling)];
}

}  // namespace jdna
