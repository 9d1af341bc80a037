#pragma once
#include <string>

#include "workflow/sweep/plan.hpp"

namespace jdna {

/// A configuration, with every value resolved, that gives the same run again.
[[nodiscard]] std::string plan_yaml(const Plan& plan);

/// The hash of everything in the plan that decides its results, the program's version included.
[[nodiscard]] std::uint64_t hash_plan(const Plan& plan);

/// A configuration that gives this row alone, with the same columns.
[[nodiscard]] std::string point_yaml(const Plan& plan, const Point& point);

}  // namespace jdna
