#pragma once
#include "workflow/cli/command.hpp"

// The two halves of `workflow subjective`. The first argument of each is its own name.
namespace jdna::subjective {

int run_prepare(const Invocation& invocation);
int run_analyze(const Invocation& invocation);

}  // namespace jdna::subjective
