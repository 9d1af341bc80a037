#pragma once
#include <cstdint>
#include <span>
#include <vector>

namespace jdna {

/// One word of an n-ary code, first digit first; each digit is below the arity.
using Digits = std::vector<std::uint8_t>;

/// An optimal prefix code of `arity` digits (2 or more), with a word for every symbol, also for
/// those whose count is 0. A lone symbol gets the word 0.
///
/// Ties fall as in the JPEG DNA Benchmark Codec: weights are count / total in double precision,
/// equal weights stay in symbol order, and a merged node goes behind its equals.
[[nodiscard]] std::vector<Digits> huffman_code(std::span<const std::uint64_t> counts, int arity);

}  // namespace jdna
