#pragma once

namespace jdna {

/// The most resident memory that this process has had so far.
[[nodiscard]] long peak_memory_mb();

}  // namespace jdna
