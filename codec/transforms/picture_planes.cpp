#include "codec/transforms/picture_planes.hpp"

#include <algorithm>

#include "codec/transforms/colour.hpp"
#include "codec/transforms/dct.hpp"
#include "codec/transforms/sampler.hpp"
#include "core/parallel.hpp"

namespace jdna {
namespace {

constexpr std::size_t kBandsPerTask = 4;

/// The samples of all planes for the picture rows that one row of chroma blocks covers.
class PictureBand {
 public:
  explicit PictureBand(const PictureFormat& format)
      : shapes_(format.planes()),
        step_x_(format.colour ? static_cast<std::size_t>(sampling_steps(format.sampling).columns)
                              : 1),
        step_y_(format.colour ? static_cast<std::size_t>(sampling_steps(format.sampling).rows)
                              : 1) {
    for (std::size_t plane = 0; plane < shapes_.size(); ++plane) {
      samples_.emplace_back(stride(plane) * strips(plane) * kBlockSide);
    }
    for (Bytes& row : full_chroma_) row.resize(shapes_[0].width + step_x_);
  }

  void read(const Image& image, std::size_t band) {
    for (std::size_t y = 0; y < picture_rows(band); ++y) {
      const std::uint8_t* pixels = &image.samples[picture_offset(band, y)];
      if (shapes_.size() == 1) {
        std::copy_n(pixels, shapes_[0].width, row(0, y));
        continue;
      }
      rgb_row_to_ycbcr(pixels, shapes_[0].width, full_rows(y));
      for (std::size_t plane = 1; plane < 3 && y % step_y_ == 0; ++plane) {
        decimate_row(full_chroma_[plane - 1].data(), step_x_, chroma_row(plane, y));
      }
    }
    for (std::size_t plane = 0; plane < shapes_.size(); ++plane) fill_edges(plane, band);
  }

  void write(std::size_t band, Image& image) {
    for (std::size_t y = 0; y < picture_rows(band); ++y) {
      std::uint8_t* pixels = &image.samples[picture_offset(band, y)];
      if (shapes_.size() == 1) {
        std::copy_n(row(0, y), shapes_[0].width, pixels);
        continue;
      }
      for (std::size_t plane = 1; plane < 3 && y % step_y_ == 0; ++plane) {
        replicate_row(chroma_row(plane, y), step_x_, full_chroma_[plane - 1].data());
      }
      ycbcr_row_to_rgb(full_rows(y), shapes_[0].width, pixels);
    }
  }

  /// Calls `visit(plane, block_row, strip)` for each strip of the band.
  template <class Visitor>
  void visit(std::size_t band, const Visitor& visit) {
    for (std::size_t plane = 0; plane < shapes_.size(); ++plane) {
      for (std::size_t strip = 0; strip < strips(plane); ++strip) {
        const std::size_t block_row = band * strips(plane) + strip;
        if (block_row >= shapes_[plane].rows()) break;
        visit(plane, block_row, row(plane, strip * kBlockSide));
      }
    }
  }

 private:
  [[nodiscard]] std::size_t strips(std::size_t plane) const { return plane == 0 ? step_y_ : 1; }
  [[nodiscard]] std::size_t stride(std::size_t plane) const {
    return shapes_[plane].columns() * kBlockSide;
  }
  [[nodiscard]] std::size_t plane_rows(std::size_t plane, std::size_t band) const {
    const std::size_t most = strips(plane) * kBlockSide;
    return std::min(most, shapes_[plane].height - band * most);
  }
  [[nodiscard]] std::size_t picture_rows(std::size_t band) const { return plane_rows(0, band); }
  [[nodiscard]] std::size_t picture_offset(std::size_t band, std::size_t y) const {
    return (band * step_y_ * kBlockSide + y) * shapes_[0].width * shapes_.size();
  }
  std::uint8_t* row(std::size_t plane, std::size_t y) {
    return &samples_[plane][y * stride(plane)];
  }
  std::span<std::uint8_t> chroma_row(std::size_t plane, std::size_t picture_y) {
    return {row(plane, picture_y / step_y_), shapes_[plane].width};
  }
  YCbCrRows full_rows(std::size_t y) {
    return {row(0, y), full_chroma_[0].data(), full_chroma_[1].data()};
  }

  void fill_edges(std::size_t plane, std::size_t band) {
    const std::size_t width = shapes_[plane].width;
    const std::size_t rows = plane_rows(plane, band);
    for (std::size_t y = 0; y < rows; ++y) {
      std::fill_n(row(plane, y) + width, stride(plane) - width, row(plane, y)[width - 1]);
    }
    for (std::size_t y = rows; y < strips(plane) * kBlockSide; ++y) {
      std::copy_n(row(plane, rows - 1), stride(plane), row(plane, y));
    }
  }

  std::vector<PlaneShape> shapes_;
  std::size_t step_x_;
  std::size_t step_y_;
  std::vector<Bytes> samples_;
  std::array<Bytes, 2> full_chroma_;  ///< One row of Cb and of Cr, as wide as the picture.
};

void for_each_picture_band(const PictureFormat& format,
                           const std::function<void(PictureBand&, std::size_t)>& work) {
  const std::size_t bands = format.planes().back().rows();
  parallel_ranges(bands, kBandsPerTask, [&](std::size_t begin, std::size_t end) {
    PictureBand samples(format);
    for (std::size_t band = begin; band < end; ++band) work(samples, band);
  });
}

}  // namespace

std::vector<PlaneShape> PictureFormat::planes() const {
  const auto shape = [&](SamplingSteps steps) {
    return PlaneShape{static_cast<std::size_t>((width + steps.columns - 1) / steps.columns),
                      static_cast<std::size_t>((height + steps.rows - 1) / steps.rows)};
  };
  std::vector<PlaneShape> shapes(colour ? 3 : 1, shape(sampling_steps(sampling)));
  shapes[0] = shape({});
  return shapes;
}

void visit_strips(const Image& image, ChromaSampling sampling, const StripVisitor& visit) {
  for_each_picture_band(PictureFormat::of(image, sampling),
                        [&](PictureBand& samples, std::size_t band) {
                          samples.read(image, band);
                          samples.visit(band, visit);
                        });
}

std::vector<CoefficientPlane> to_coefficients(const Image& image, ChromaSampling sampling,
                                              std::span<const QuantiserSteps> steps) {
  const std::vector<PlaneShape> shapes = PictureFormat::of(image, sampling).planes();
  std::vector<CoefficientPlane> planes(shapes.size());
  parallel_each(shapes.size(), [&](std::size_t at) { planes[at] = CoefficientPlane(shapes[at]); });
  visit_strips(image, sampling, [&](std::size_t plane, std::size_t row, const std::uint8_t* strip) {
    forward_dct(strip, steps[plane], planes[plane].row(row));
  });
  return planes;
}

Image to_picture(std::span<const CoefficientPlane> planes, std::span<const QuantiserSteps> steps,
                 const PictureFormat& format) {
  Image image{.width = format.width, .height = format.height, .channels = format.colour ? 3 : 1};
  reserve_large(image.samples, image.pixels() * planes.size());
  image.samples.resize(image.pixels() * planes.size());
  for_each_picture_band(format, [&](PictureBand& samples, std::size_t band) {
    samples.visit(band, [&](std::size_t plane, std::size_t row, std::uint8_t* strip) {
      inverse_dct(planes[plane].row(row), steps[plane], strip);
    });
    samples.write(band, image);
  });
  return image;
}

}  // namespace jdna
