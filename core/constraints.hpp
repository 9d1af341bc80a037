#pragma once
#include <optional>
#include <string_view>

#include "core/sequence.hpp"

namespace jdna {

/// The biochemical limits of section 7 of the Common Test Conditions, over a whole strand.
/// Every bound is itself allowed.
struct Constraints {
  int min_length_nt = 100;
  int max_length_nt = 300;
  int max_run = 3;
  double gc_min = 0.40;
  double gc_max = 0.60;
  int max_repeats = 4;  ///< Copies in a row of any pattern of 3 to 5 nt.
  std::optional<int> max_hairpin_stem_nt;
};

/// Which limits a strand breaks.
struct Violations {
  bool length = false;
  bool run = false;
  bool gc = false;
  bool repeat = false;
  bool hairpin = false;

  [[nodiscard]] bool any() const { return length || run || gc || repeat || hairpin; }
};

[[nodiscard]] Violations violations_of(std::string_view strand, const Constraints& constraints);

[[nodiscard]] bool complies(std::string_view strand, const Constraints& constraints);

[[nodiscard]] std::size_t count_violating_strands(const Pool& pool, const Constraints& constraints);

}  // namespace jdna
