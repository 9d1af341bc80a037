#include "workflow/report/preview.hpp"

#include <algorithm>
#include <vector>

#include "codec/sources/picture_encoders.hpp"
#include "core/files/output_file.hpp"
#include "workflow/report/report.hpp"
#include "workflow/results/folder_claim.hpp"

namespace jdna {
namespace {

constexpr int kMaxPreviewSide = 384;
constexpr double kPreviewQuality = 90;

/// Each sample is the mean of a square of `factor` by `factor`, or of its part inside the picture.
Image shrunk_for_preview(const Image& image, std::size_t factor) {
  const auto width = static_cast<std::size_t>(image.width);
  const auto height = static_cast<std::size_t>(image.height);
  const auto channels = static_cast<std::size_t>(image.channels);
  const std::size_t columns = (width + factor - 1) / factor;
  Image small{static_cast<int>(columns), static_cast<int>((height + factor - 1) / factor),
              image.channels};
  std::vector<std::uint32_t> sums(width * channels);
  for (std::size_t top = 0; top < height; top += factor) {
    const std::size_t rows = std::min(factor, height - top);
    std::ranges::fill(sums, 0);
    for (std::size_t y = top; y < top + rows; ++y) {
      const std::uint8_t* row = &image.samples[y * sums.size()];
      for (std::size_t at = 0; at < sums.size(); ++at) sums[at] += row[at];
    }
    for (std::size_t left = 0; left < width; left += factor) {
      const std::size_t across = std::min(factor, width - left);
      for (std::size_t channel = 0; channel < channels; ++channel) {
        std::size_t sum = rows * across / 2;
        for (std::size_t x = left; x < left + across; ++x) sum += sums[x * channels + channel];
        small.samples.push_back(static_cast<std::uint8_t>(sum / (rows * across)));
      }
    }
  }
  return small;
}

}  // namespace

std::string report::preview_path(const std::string& run_folder, const std::string& name) {
  std::string file = name;
  std::ranges::replace(file, '/', '_');  // The name may come from a table that was edited.
  return run_folder + "/previews/" + file + ".jpg";
}

void write_preview(const std::string& run_folder, const std::string& name, const Image& image) {
  const int factor = (std::max(image.width, image.height) + kMaxPreviewSide - 1) / kMaxPreviewSide;
  const Bytes file = make_full_chroma_jpeg(
      factor > 1 ? shrunk_for_preview(image, static_cast<std::size_t>(factor)) : image,
      kPreviewQuality);
  make_folder(run_folder + "/previews");
  write_file(report::preview_path(run_folder, name), as_text(file));
}

}  // namespace jdna
