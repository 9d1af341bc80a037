#pragma once
#include <memory>
#include <string>

#include "core/files/byte_source.hpp"

namespace jdna {

/// The content of any number of gzip members in a row, as `cat` and BGZF make them. Damage or an
/// early end throws DataError, which calls the file `name`.
[[nodiscard]] std::unique_ptr<ByteSource> gunzipped(std::unique_ptr<ByteSource> source,
                                                    std::string name);

}  // namespace jdna
