#pragma once
#include <cstddef>

namespace jdna {

/// Asks the system for huge pages, where it has them and the range holds any.
void prefer_huge_pages(void* memory, std::size_t bytes);

/// `reserve` for a buffer that is about to be filled. With small pages, the faults of a large
/// picture's buffers cost as much as its transform, and lookups in a large table miss the TLB.
template <class Buffer>
void reserve_large(Buffer& buffer, std::size_t count) {
  buffer.reserve(count);
  prefer_huge_pages(buffer.data(), count * sizeof(typename Buffer::value_type));
}

}  // namespace jdna
