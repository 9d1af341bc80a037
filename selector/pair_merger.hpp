#pragma once
#include "core/sequence.hpp"

namespace jdna::selector {

/// Makes `read` the molecule that it and its mate span, without what either read past its end.
/// Where they overlap the better quality wins: agreeing qualities add, and others subtract.
/// `molecule_nt` only settles between overlaps that fit equally well, as repeats give.
/// Returns false, and leaves the better of the two in `read`, where they do not overlap.
bool merge_pair(Read& read, Read mate, int molecule_nt, int min_overlap_nt);

}  // namespace jdna::selector
