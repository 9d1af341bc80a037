#pragma once
#include <span>
#include <string>
#include <string_view>

namespace jdna {

/// The candidate that `word` is most likely a slip for. Of dotted names, the last parts count most.
[[nodiscard]] std::string nearest_word(std::string_view word,
                                       std::span<const std::string> candidates);

}  // namespace jdna
