#pragma once
#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "codec/codec.hpp"
#include "codec/sources/source_format.hpp"

namespace jdna {

/// The file that goes into the strands. A raw one is the source's own bytes and not a copy, so the
/// source must outlive it.
struct StoredFile {
  ByteView bytes;
  std::optional<double> quality;  ///< Unset for the lossless and raw formats.
  std::string note;               ///< For `Encoded::note`; empty where all is as asked.
  std::shared_ptr<const Bytes> owner;
};

/// `codec.source`, or where that is unset AVIF for a picture and raw for anything else. A file of
/// the very format that is asked for is raw too, unless a rate or a quality is set.
[[nodiscard]] SourceFormat chosen_format(const Source& source, const CodecOptions& options);

/// Throws ConfigError for a `codec.quality` above 100, the top of every format's scale.
void check_source_quality(const CodecOptions& options);

/// The file at a quality from 0 to 100, or at the format's default. Throws DataError where the
/// format needs a picture and the source is none. No result depends on the number of threads.
[[nodiscard]] StoredFile make_stored_file(const Source& source, SourceFormat format,
                                          std::optional<double> quality);

/// The file that `codec.rate_nt_per_pixel` or `codec.quality` asks for, where `pool_nt` gives the
/// nucleotides, primers included, that a file takes. A target out of reach gets a note. With
/// `whole_qualities`, no quality between two whole numbers is tried.
[[nodiscard]] StoredFile stored_file_for(const Source& source, SourceFormat format,
                                         const CodecOptions& options,
                                         const std::function<double(ByteView)>& pool_nt,
                                         bool whole_qualities = false);

}  // namespace jdna
