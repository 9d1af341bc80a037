#pragma once
#include <memory>

#include "codec/codec_options.hpp"
#include "core/strand_prior.hpp"

namespace jdna::jpegdna {

/// What every strand has, whatever the picture: its sense nucleotides, one of the identifiers, one
/// of the types, and the right parity. The stream itself can hold any sequence.
[[nodiscard]] std::unique_ptr<StrandPrior> make_frame_prior(const CodecSettings& settings);

}  // namespace jdna::jpegdna
