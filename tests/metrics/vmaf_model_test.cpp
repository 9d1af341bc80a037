#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cmath>
#include <string>

#include "core/error.hpp"
#include "metrics/measures/vmaf/model.hpp"
#include "tests/metrics/test_pictures.hpp"

namespace jdna::quality {
namespace {

std::string tiny_model_with(std::string_view old_text, std::string_view new_text) {
  std::string text = test::tiny_vmaf_model();
  return text.replace(text.find(old_text), old_text.size(), new_text);
}

TEST(VmafModel, ScalesFeaturesAndScore) {
  const VmafModel model(test::tiny_vmaf_model(), "tiny");
  EXPECT_NEAR(model.score({1, 0, 1, 1, 1, 1}), 100, 1e-12);
  EXPECT_NEAR(model.score({0.7, 0, 1, 1, 1, 0.6}), 100 * std::exp(-0.25), 1e-12);
}

TEST(VmafModel, ClipsTheScore) {
  EXPECT_EQ(VmafModel(tiny_model_with("rho -0.5", "rho -9"), "high").score({}), 100);
  EXPECT_EQ(VmafModel(tiny_model_with("rho -0.5", "rho 9"), "low").score({}), 0);
}

TEST(VmafModel, NamesWhatIsWrongWithAFile) {
  const auto expect_refusal = [](const std::string& text, const std::string& cause) {
    EXPECT_THAT([&] { VmafModel(text, "m.json"); },
                testing::ThrowsMessage<DataError>(
                    testing::AllOf(testing::StartsWith("m.json: "), testing::HasSubstr(cause))));
  };
  expect_refusal(test::tiny_vmaf_model().substr(0, 200), "cut off");
  expect_refusal("[]", "field is missing");
  expect_refusal(tiny_model_with("0.01, 2, 2", "0.01"), "field is missing");
  expect_refusal(tiny_model_with("adm2", "adm3"), "other features");
  expect_refusal(tiny_model_with("\"slopes", "\"feature_opts_dicts\": [], \"slopes"), "options");
  expect_refusal(tiny_model_with("total_sv 1", "total_sv 2"), "vectors are missing");
  expect_refusal(tiny_model_with("6:3", "7:3"), "vector is damaged");
  expect_refusal(tiny_model_with("6:3", "6:nan"), "number");
}

TEST(VmafModel, ReadsOrRefusesAFileWithAnyByteChanged) {
  const std::string whole = test::tiny_vmaf_model();
  std::size_t refused = 0;
  for (std::size_t at = 0; at < whole.size(); ++at) {
    std::string text = whole;
    text[at] = " 9:-"[at % 4];
    try {
      EXPECT_TRUE(std::isfinite(VmafModel(text, "m.json").score({1, 0, 1, 1, 1, 1})));
    } catch (const DataError&) {
      ++refused;
    }
  }
  EXPECT_GT(refused, whole.size() / 2);
}

}  // namespace
}  // namespace jdna::quality
