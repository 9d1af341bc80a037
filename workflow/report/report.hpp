#pragma once
#include <span>
#include <string>

#include "core/image.hpp"
#include "workflow/results/run_folder.hpp"

namespace jdna {

struct ReportOptions {
  std::string anchor;  ///< The codec against which BD-rates are given; empty to choose one.
};

/// Writes report.html, its charts as SVG files and bd_rate.csv into `folder`, for one run or to
/// compare several.
void write_report(std::span<const RunFolder> runs, const std::string& folder,
                  const ReportOptions& options);

/// Keeps a small copy of a picture for the report, below `run_folder`/previews/. `name` is a row's
/// `point` for a decoded picture, and an input's `hash` for an original. A run keeps up to 200.
void write_preview(const std::string& run_folder, const std::string& name, const Image& image);

/// Copies the pools and decoded pictures of a run made with --keep into `folder`, under the JPEG
/// committee's names.
void write_submission(const RunFolder& run, const std::string& folder);

}  // namespace jdna
