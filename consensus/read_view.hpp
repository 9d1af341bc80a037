#pragma once
#include <string_view>

namespace jdna {

/// A read as it belongs to a cluster, in the orientation of the cluster's other reads.
struct ReadView {
  std::string_view bases;
  std::string_view qualities;  ///< May be empty.
};

}  // namespace jdna
