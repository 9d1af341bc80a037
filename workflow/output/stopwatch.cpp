#include "workflow/output/stopwatch.hpp"

#include <chrono>

namespace jdna {

double Stopwatch::now() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

}  // namespace jdna
