#pragma once

namespace jdna {

/// Wall time since it was made.
class Stopwatch {
 public:
  [[nodiscard]] double seconds() const { return now() - start_; }

 private:
  static double now();
  double start_ = now();
};

}  // namespace jdna
