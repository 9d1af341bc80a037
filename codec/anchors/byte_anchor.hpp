#pragma once
#include "codec/anchors/byte_code.hpp"
#include "codec/codec.hpp"

namespace jdna::anchors {

// The functions of a `Codec`, for any of the three anchors.
void check_anchor(const CodecSettings& settings);
[[nodiscard]] Encoded encode_anchor(Anchor anchor, const Source& source,
                                    const CodecSettings& settings);
[[nodiscard]] std::vector<std::pair<int, std::size_t>> recognise_anchor(
    Anchor anchor, std::span<const StrandEstimate> strands);
[[nodiscard]] Decoded decode_anchor(Anchor anchor, std::span<const StrandEstimate> strands, int id);
[[nodiscard]] std::unique_ptr<StrandPrior> make_anchor_prior(Anchor anchor, int insert_nt);

template <Anchor kAnchor>
[[nodiscard]] Codec byte_anchor(std::string_view name) {
  using Strands = std::span<const StrandEstimate>;
  return {
      .name = name,
      .check = check_anchor,
      .encode =
          [](const Source& source, const CodecSettings& settings) {
            return encode_anchor(kAnchor, source, settings);
          },
      .recognise = [](Strands strands) { return recognise_anchor(kAnchor, strands); },
      .decode =
          [](Strands strands, const CodecSettings& settings) {
            return decode_anchor(kAnchor, strands, settings.codec.id.value_or(0));
          },
      .make_prior =
          [](const CodecSettings& settings) {
            return make_anchor_prior(kAnchor, settings.strand.insert_nt());
          },
  };
}

}  // namespace jdna::anchors
