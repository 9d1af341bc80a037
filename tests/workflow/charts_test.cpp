#include "workflow/charts/charts.hpp"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cmath>
#include <limits>

#include "workflow/charts/html.hpp"
#include "workflow/charts/lettering.hpp"
#include "workflow/charts/scale.hpp"

namespace jdna::charts {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::Not;

std::vector<std::string> labels_for(const ChartAxis& axis, const std::vector<double>& values) {
  std::vector<std::string> labels;
  for (const Tick& tick : make_scale(axis, values, 6).ticks) {
    if (!tick.label.empty()) labels.push_back(tick.label);
  }
  return labels;
}

std::size_t occurrences(std::string_view text, std::string_view part) {
  std::size_t count = 0;
  for (auto at = text.find(part); at != text.npos; at = text.find(part, at + 1)) ++count;
  return count;
}

/// The outline of the first line of a chart.
std::string first_line_of(const XyChart& chart) {
  const std::string svg = to_svg(chart);
  const std::size_t end = svg.find(R"(" fill="none" stroke="#0072b2" stroke-width="1.6")");
  const std::size_t start = svg.rfind('"', end - 1);
  return svg.substr(start, end - start);
}

TEST(ChartScale, HasRoundTicksAroundTheValues) {
  EXPECT_THAT(labels_for({}, {27.3, 41.9}), ElementsAre("25", "30", "35", "40", "45"));
  EXPECT_THAT(labels_for({}, {-0.2, 0.1 + 0.2}),
              ElementsAre("−0.2", "−0.1", "0", "0.1", "0.2", "0.3"));
  EXPECT_THAT(labels_for({.percent = true, .min = 0, .max = 1}, {0.5}),
              ElementsAre("0", "20", "40", "60", "80", "100"));
  EXPECT_THAT(labels_for({.log = true}, {0.25, 2}), ElementsAre("0.2", "0.5", "1", "2"));
  EXPECT_THAT(labels_for({.log = true}, {1e-3, 10}),
              ElementsAre("0.001", "0.01", "0.1", "1", "10"));
}

TEST(ChartScale, HoldsAnyValues) {
  const std::vector<double> values = {-1e90, -3, 0, 1e-90, 1e-7, 0.999999, 1, 1 + 1e-15, 7, 4e12};
  for (const bool log : {false, true}) {
    for (const double low : values) {
      for (const double high : values) {
        const Scale scale = make_scale({.log = log}, std::vector{low, high}, 6);
        EXPECT_NEAR(scale.share(low), 0.5, 0.5 + 1e-5) << low << " " << high;
        EXPECT_LT(scale.ticks.size(), 120);
      }
    }
  }
}

TEST(ChartText, IsEscapedAndMadeValid) {
  EXPECT_EQ(escape_markup("<a b=\"c\">&'é漢"), "&lt;a b=&quot;c&quot;&gt;&amp;&#39;é漢");
  EXPECT_EQ(escape_markup("a\x01\xff\xed\xa0\x80z\xc3"), "a�����z�");
}

TEST(ChartText, IsShortenedInTheMiddleBetweenCharacters) {
  EXPECT_EQ(shortened("short", 10, 100), "short");
  EXPECT_EQ(shortened("一二三四五六七八九", 10, 50), "一二…八九");
  EXPECT_THAT(wrapped("一二 三四 五六 七八 九十", 10, 50, 2),
              ElementsAre("一二 三四", "五六…九十"));
}

TEST(Charts, KeepEveryNameAsText) {
  const std::string name = "<script>" + std::string(300, 'x');
  const ChartAxis axis{.label = name, .unit = name};
  const ChartPoint point{.hollow = true, .tooltip = name};
  const std::string outputs[] = {
      to_svg(
          XyChart{name, {.categories = {name}}, axis, {{name, {point, {.failed = true}}}}, name}),
      to_svg(HeatMap{name, name, name, {name}, {name}, {{{.value = 1, .tooltip = name}}}, axis}),
      to_svg(BarChart{name, axis, {name}, {{name, {1}}}}),
      html_page(name, html_table({{name}, {name}}, name))};
  for (const std::string& output : outputs) {
    EXPECT_THAT(output, Not(HasSubstr("<script")));
    EXPECT_THAT(output, HasSubstr(escape_markup(name)));
  }
}

TEST(Charts, BreakALineOnlyWhereEveryTrialFailed) {
  XyChart chart{.series = {{.points = {{4, 4}, {1, 1}, {2, 2}, {.x = 2, .failed = true}, {5, 5}}}}};
  EXPECT_EQ(occurrences(first_line_of(chart), "M"), 1);
  EXPECT_THAT(to_svg(chart), HasSubstr(">failed<"));
  chart.series[0].points.push_back({.x = 3, .failed = true});
  EXPECT_EQ(occurrences(first_line_of(chart), "M"), 2);
  EXPECT_EQ(occurrences(first_line_of(chart), "L"), 2);
}

TEST(Charts, SetSeriesApartOnlyWhereTheirErrorBarsMeet) {
  XyChart chart{.series = {{.points = {{0, 1, 0, 2}, {4, 1, 0, 2}}}}};
  const std::string alone = first_line_of(chart);
  chart.series.push_back({.points = {{2, 1, 0, 2}}});
  EXPECT_EQ(first_line_of(chart), alone);
  chart.series[1].points[0].x = 4;
  EXPECT_NEAR(std::stod(first_line_of(chart).substr(2)), std::stod(alone.substr(2)) - 2, 0.11);
}

TEST(Charts, DrawNothingThatIsNotFinite) {
  const double nan = std::nan("");
  const double huge = std::numeric_limits<double>::infinity();
  for (const std::string& svg :
       {to_svg(XyChart{}), to_svg(HeatMap{}), to_svg(BarChart{}),
        to_svg(XyChart{.series = {{.points = {{nan, 1}, {1, huge}, {1, 1, nan, 2}}}}}),
        to_svg(HeatMap{.columns = {"a", "b"}, .rows = {"c", "d"}, .cells = {{{nan}}}}),
        to_svg(BarChart{.parts = {"a", "b"}, .bars = {{"c", {nan}}}})}) {
    EXPECT_THAT(svg, testing::EndsWith("</svg>\n"));
    EXPECT_THAT(svg, Not(testing::AnyOf(HasSubstr("nan"), HasSubstr("inf"))));
  }
}

TEST(Charts, DrawEachPlaceOfACrowdedScatterOnce) {
  XyChart chart{.series = {{.line = false}}};
  for (int k = 0; k < 10'000; ++k) chart.series[0].points.push_back({1.0 * (k % 5), 1.0 * (k % 4)});
  EXPECT_EQ(occurrences(to_svg(chart), "Z"), 20);
}

TEST(HtmlTable, SetsColumnsOfFiguresToTheRight) {
  EXPECT_THAT(html_table({{"a", "b"}, {"1st", "-3.5%"}, {"2nd", "–"}}),
              HasSubstr(R"(<tr><td>1st</td><td class="number">-3.5%</td></tr>)"));
}

}  // namespace
}  // namespace jdna::charts
