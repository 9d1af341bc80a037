#include "workflow/output/peak_memory.hpp"

#include <sys/resource.h>

namespace jdna {

long peak_memory_mb() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return usage.ru_maxrss / 1024;
}

}  // namespace jdna
