#pragma once
#include <optional>
#include <string>

#include "codec/external/external_options.hpp"
#include "codec/helix/helix_options.hpp"
#include "codec/jpegdna/jpegdna_options.hpp"
#include "codec/sources/source_format.hpp"
#include "core/constraints.hpp"
#include "core/strand_layout.hpp"

namespace jdna {

struct CodecOptions {
  std::string name = "jpegdna";
  std::optional<double> rate_nt_per_pixel;  ///< Met from below; primers and protection count.
  std::optional<double> quality;            ///< The codec's own knob, in place of a rate.
  std::optional<int> id;  ///< Tells files in one pool apart. Unset: 0, or the only one found.
  std::optional<SourceFormat> source;  ///< Unset: the codec chooses.
  JpegDnaOptions jpegdna;
  HelixOptions helix;
  ExternalOptions external;
};

/// All that a codec is told. Decoders find the layout and their settings in the strands, and take
/// from here only the id, primers that are no preset, frequency files and external commands.
struct CodecSettings {
  CodecOptions codec;
  StrandLayout strand;
  Constraints constraints;
  std::uint64_t seed = 1;
};

}  // namespace jdna
