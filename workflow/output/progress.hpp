#pragma once
#include <cstdint>
#include <memory>
#include <string>
#include <utility>

namespace jdna {

/// Shows how far work has come and the time left: as one line that is redrawn on a terminal, and
/// elsewhere as a log line now and then.
class Progress {
 public:
  /// `done` of the `total` were finished earlier, and do not count for the pace.
  Progress(std::string unit, std::uint64_t total, std::uint64_t done = 0);
  /// For work that cannot be counted: shows only that it goes on, as "decoding for 12 s".
  explicit Progress(std::string activity);
  ~Progress();

  /// Safe to call from several threads.
  void advance();

 private:
  struct Ticker;
  std::unique_ptr<Ticker> ticker_;
};

/// Gives what `work` does, showing meanwhile that `activity` goes on.
template <class Work>
[[nodiscard]] auto with_progress(std::string activity, const Work& work) {
  const Progress progress(std::move(activity));
  return work();
}

/// Such as "42 s", "3 min 5 s" or "2 h 10 min".
[[nodiscard]] std::string duration_text(double seconds);

}  // namespace jdna
