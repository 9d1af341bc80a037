#include "codec/jpegdna/transcoder/jpeg_parts.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstring>

#include "core/error.hpp"
#include "core/images/jpeg_library.hpp"

namespace jdna::jpegdna {
namespace {

static_assert(sizeof(JBLOCK) == sizeof(CoefficientBlock));
static_assert(JCS_GRAYSCALE == 1 && JCS_RGB == 2 && JCS_YCbCr == 3 && JCS_YCCK == 5);

constexpr std::size_t kMostJpegComponents = 4;
constexpr std::uint8_t kMarkerPrefix = 0xff;
constexpr std::size_t kSegmentHeaderBytes = 4;
constexpr std::int16_t kLargestJpegCoefficient = 1023;

std::size_t divided_up(std::size_t count, std::size_t by) { return (count + by - 1) / by; }

CoefficientBlock limited(CoefficientBlock block) {
  const std::int16_t dc = block[0];
  for (std::int16_t& value : block) {
    value = std::clamp<std::int16_t>(value, -kLargestJpegCoefficient, kLargestJpegCoefficient);
  }
  if (dc < -kLargestJpegCoefficient) block[0] = -kLargestJpegCoefficient - 1;  // A black block.
  return block;
}

template <class State>
j_common_ptr as_common(State& state) {
  return reinterpret_cast<j_common_ptr>(state.get());
}

/// The slot that holds `table`: the file's own, unless it has put another table there in between.
std::uint8_t slot_for(const JpegTable& table, std::size_t slot, JpegFrame& frame) {
  while (frame.tables[slot] && *frame.tables[slot] != table) slot = (slot + 1) % NUM_QUANT_TBLS;
  frame.tables[slot] = table;
  return static_cast<std::uint8_t>(slot);
}

JpegFrame frame_of(JpegInput& jpeg, std::string_view name) {
  const std::span components(jpeg->comp_info, static_cast<std::size_t>(jpeg->num_components));
  if (components.size() > kMostJpegComponents) {
    throw DataError(
        fmt::format("{}: a JPEG of {} components cannot be transcoded; store its bytes "
                    "with the codec goldman or helix",
                    name, components.size()));
  }
  JpegFrame frame{.width = static_cast<std::uint16_t>(jpeg->image_width),
                  .height = static_cast<std::uint16_t>(jpeg->image_height),
                  .colour_space = static_cast<std::uint8_t>(jpeg->jpeg_color_space),
                  .progressive = jpeg->progressive_mode != FALSE,
                  .arithmetic = jpeg->arith_code != FALSE,
                  .restart_interval = static_cast<std::uint16_t>(jpeg->restart_interval)};
  for (const jpeg_component_info& component : components) {
    const auto slot = static_cast<std::size_t>(component.quant_tbl_no) % NUM_QUANT_TBLS;
    const JQUANT_TBL* source =
        component.quant_table != nullptr ? component.quant_table : jpeg->quant_tbl_ptrs[slot];
    JpegTable table{};
    if (source != nullptr) std::ranges::copy(source->quantval, table.begin());
    frame.components.push_back({static_cast<std::uint8_t>(component.component_id),
                                static_cast<std::uint8_t>(component.h_samp_factor),
                                static_cast<std::uint8_t>(component.v_samp_factor),
                                slot_for(table, slot, frame)});
  }
  return frame;
}

/// Call once the whole file has been read.
Bytes metadata_of(JpegInput& jpeg) {
  Bytes metadata;
  for (auto* marker = jpeg->marker_list; marker != nullptr; marker = marker->next) {
    const unsigned length = marker->data_length + 2;
    metadata.insert(metadata.end(),
                    {kMarkerPrefix, marker->marker, static_cast<std::uint8_t>(length >> 8),
                     static_cast<std::uint8_t>(length)});
    metadata.insert(metadata.end(), marker->data, marker->data + marker->data_length);
  }
  metadata.insert(metadata.end(), {kMarkerPrefix, JPEG_EOI});
  const jpeg_source_mgr& rest = *jpeg->src;
  metadata.insert(metadata.end(), rest.next_input_byte,
                  rest.next_input_byte + rest.bytes_in_buffer);
  return metadata;
}

/// Writes the segments, and returns what is to follow the end of the image.
ByteView write_segments(JpegOutput& jpeg, ByteView metadata) {
  while (metadata.size() >= kSegmentHeaderBytes && metadata[1] != JPEG_EOI) {
    const std::size_t end = std::clamp(std::size_t{metadata[2]} * 256 + metadata[3] + 2,
                                       kSegmentHeaderBytes, metadata.size());
    jpeg_write_marker(jpeg.get(), metadata[1], metadata.data() + kSegmentHeaderBytes,
                      static_cast<unsigned>(end - kSegmentHeaderBytes));
    metadata = metadata.subspan(end);
  }
  return metadata.subspan(std::min<std::size_t>(2, metadata.size()));
}

/// Returns the blocks in one unit of an interleaved scan.
int describe_frame(JpegOutput& jpeg, const JpegFrame& frame) {
  jpeg->image_width = frame.width;
  jpeg->image_height = frame.height;
  jpeg->input_components = static_cast<int>(frame.components.size());
  jpeg->in_color_space = static_cast<J_COLOR_SPACE>(frame.colour_space);
  jpeg_set_defaults(jpeg.get());
  jpeg_set_colorspace(jpeg.get(), jpeg->in_color_space);
  jpeg->restart_interval = frame.restart_interval;
  jpeg->arith_code = frame.arithmetic ? TRUE : FALSE;
  jpeg->optimize_coding = frame.arithmetic ? FALSE : TRUE;
  int blocks_per_unit = 0;
  for (std::size_t index = 0; index < frame.components.size(); ++index) {
    const JpegComponent& component = frame.components[index];
    jpeg_component_info& target = jpeg->comp_info[index];
    target.component_id = component.id;
    target.h_samp_factor = component.columns_per_unit;
    target.v_samp_factor = component.rows_per_unit;
    target.quant_tbl_no = component.table;
    JQUANT_TBL*& table = jpeg->quant_tbl_ptrs[component.table];
    if (table == nullptr) table = jpeg_alloc_quant_table(as_common(jpeg));
    std::ranges::copy(frame.tables[component.table].value(), table->quantval);
    blocks_per_unit += component.columns_per_unit * component.rows_per_unit;
  }
  return blocks_per_unit;
}

/// One scan a component, or two if progressive: the only way to write more than ten blocks a unit.
std::vector<jpeg_scan_info> separate_scans(const JpegFrame& frame) {
  std::vector<jpeg_scan_info> scans;
  for (int component = 0; component < std::ssize(frame.components); ++component) {
    if (frame.progressive) scans.push_back({1, {component}, 0, 0, 0, 0});
    scans.push_back({1, {component}, frame.progressive ? 1 : 0, DCTSIZE2 - 1, 0, 0});
  }
  return scans;
}

}  // namespace

std::vector<PlaneShape> JpegFrame::planes() const {
  const std::size_t most_columns =
      std::ranges::max(components, {}, &JpegComponent::columns_per_unit).columns_per_unit;
  const std::size_t most_rows =
      std::ranges::max(components, {}, &JpegComponent::rows_per_unit).rows_per_unit;
  std::vector<PlaneShape> shapes;
  shapes.reserve(components.size());
  for (const JpegComponent& component : components) {
    shapes.push_back({divided_up(std::size_t{width} * component.columns_per_unit, most_columns),
                      divided_up(std::size_t{height} * component.rows_per_unit, most_rows)});
  }
  return shapes;
}

std::vector<QuantiserSteps> JpegFrame::steps() const {
  std::vector<QuantiserSteps> steps(components.size());
  for (std::size_t index = 0; index < components.size(); ++index) {
    std::ranges::transform(tables[components[index].table].value(), steps[index].begin(),
                           [](int step) { return std::max(step, 1); });
  }
  return steps;
}

JpegFrame read_jpeg_frame(ByteView file, std::string_view name) {
  JpegInput jpeg(file, name);
  jpeg.read_header();
  return frame_of(jpeg, name);
}

JpegParts split_jpeg(ByteView file, std::string_view name) {
  JpegInput jpeg(file, name);
  jpeg_save_markers(jpeg.get(), JPEG_COM, UINT16_MAX);
  for (int app = 0; app < 16; ++app) jpeg_save_markers(jpeg.get(), JPEG_APP0 + app, UINT16_MAX);
  jpeg.read_header();
  jvirt_barray_ptr* arrays = jpeg_read_coefficients(jpeg.get());

  JpegParts parts{.frame = frame_of(jpeg, name), .metadata = metadata_of(jpeg)};
  for (const PlaneShape& shape : parts.frame.planes()) {
    jvirt_barray_ptr array = arrays[parts.planes.size()];
    CoefficientPlane& plane = parts.planes.emplace_back(shape);
    for (JDIMENSION y = 0; y < shape.rows(); ++y) {
      const JBLOCK* row = jpeg->mem->access_virt_barray(as_common(jpeg), array, y, 1, FALSE)[0];
      std::memcpy(plane.row(y).data(), row, plane.row(y).size_bytes());
    }
  }
  return parts;
}

Bytes join_jpeg(const JpegParts& parts, std::string_view name) {
  const JpegFrame& frame = parts.frame;
  JpegOutput jpeg(name);
  const int blocks_per_unit = describe_frame(jpeg, frame);
  const std::vector<jpeg_scan_info> scans = separate_scans(frame);
  if (blocks_per_unit > C_MAX_BLOCKS_IN_MCU) {
    jpeg->scan_info = scans.data();
    jpeg->num_scans = static_cast<int>(scans.size());
  } else if (frame.progressive) {
    jpeg_simple_progression(jpeg.get());
  }
  if (!parts.metadata.empty()) jpeg->write_JFIF_header = jpeg->write_Adobe_marker = FALSE;

  std::vector<jvirt_barray_ptr> arrays;
  for (const JpegComponent& component : frame.components) {
    const PlaneShape& shape = parts.planes[arrays.size()].shape;
    const auto whole_units = [](std::size_t blocks, std::size_t per_unit) {
      return static_cast<JDIMENSION>(divided_up(blocks, per_unit) * per_unit);
    };
    arrays.push_back(jpeg->mem->request_virt_barray(
        as_common(jpeg), JPOOL_IMAGE, TRUE,
        whole_units(shape.columns(), component.columns_per_unit),
        whole_units(shape.rows(), component.rows_per_unit), component.rows_per_unit));
  }
  jpeg_write_coefficients(jpeg.get(), arrays.data());
  const ByteView trailer = write_segments(jpeg, parts.metadata);
  for (std::size_t index = 0; index < arrays.size(); ++index) {
    const CoefficientPlane& plane = parts.planes[index];
    for (JDIMENSION y = 0; y < plane.shape.rows(); ++y) {
      JBLOCK* row = jpeg->mem->access_virt_barray(as_common(jpeg), arrays[index], y, 1, TRUE)[0];
      std::memcpy(row, plane.row(y).data(), plane.row(y).size_bytes());
    }
  }
  Bytes file = jpeg.finish();
  file.insert(file.end(), trailer.begin(), trailer.end());
  return file;
}

bool fits_jpeg(const std::vector<CoefficientPlane>& planes) {
  return std::ranges::all_of(planes, [](const CoefficientPlane& plane) {
    return std::ranges::all_of(
        plane.blocks, [](const CoefficientBlock& block) { return limited(block) == block; });
  });
}

void limit_coefficients(std::vector<CoefficientPlane>& planes) {
  for (CoefficientPlane& plane : planes) {
    for (CoefficientBlock& block : plane.blocks) block = limited(block);
  }
}

}  // namespace jdna::jpegdna
