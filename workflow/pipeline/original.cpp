#include "workflow/pipeline/original.hpp"

#include "core/text.hpp"

namespace jdna {

Original::Original(const std::string& path) {
  if (!path.empty()) source_ = load_source(path);
}

std::vector<Score> Original::score(const Image& decoded, const MetricOptions& options) {
  const std::uint64_t method = hash_text(join(options.names, ",") + '\n' + options.vmaf_model);
  return *scores_.get(hash_bytes(decoded.samples, method), [&] {
    const auto scorer =
        scorers_.get(method, [&] { return std::make_shared<Scorer>(*image(), options); });
    return std::make_shared<std::vector<Score>>(scorer->score(decoded));
  });
}

}  // namespace jdna
