#pragma once
#include <array>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace jdna::quality {

/// adm2, motion2, and vif_scale0 to vif_scale3.
using VmafFeatures = std::array<double, 6>;

/// The support vector regression that turns features into a VMAF score.
class VmafModel {
 public:
  /// From the text of one of libvmaf's JSON files. Throws DataError, which calls the file `name`.
  VmafModel(std::string_view json, std::string_view name);

  [[nodiscard]] double score(const VmafFeatures& features) const;

 private:
  struct SupportVector {
    double coefficient = 0;
    VmafFeatures position{};
  };

  void read_fields(std::string_view json);
  void read_svm(std::string_view text);

  std::array<double, 7> slopes_{};  ///< Of the score, then of each feature.
  std::array<double, 7> intercepts_{};
  std::array<double, 2> score_range_{};
  double gamma_ = 0;
  double rho_ = 0;
  std::vector<SupportVector> support_;
};

/// The model at `path`, or if that is empty at VMAF_MODEL, or else in the usual data folders. Each
/// is read once a process. Null, with one warning a process, where the file does not exist; throws
/// DataError where it is damaged.
[[nodiscard]] std::shared_ptr<const VmafModel> find_vmaf_model(const std::string& path);

}  // namespace jdna::quality
