#include "workflow/config/yaml_reader.hpp"

#include <gmock/gmock.h>
#include <rapidcheck/gtest.h>

#include "core/error.hpp"

namespace jdna {
namespace {

using testing::HasSubstr;

std::string yaml_error(std::string_view text) {
  try {
    return "no error: " + to_yaml(parse_yaml(text, "f.yaml"));
  } catch (const ConfigError& error) {
    return error.what();
  }
}

TEST(YamlReader, OwnKeysWinOverMergedOnesAndEarlierMergesOverLater) {
  const Value all =
      parse_yaml("a: &a {x: 1, y: 1}\nb: &b {y: 2, z: 2}\nc: {<<: [*a, *b], x: 3}", "f");
  EXPECT_EQ(to_yaml(*all.find("c")), R"({x: 3, "y": 1, z: 2})");
}

TEST(YamlReader, NamesEachMistakeWithItsLine) {
  EXPECT_THAT(yaml_error("a: 1\nb: 2\nA: 3"),
              HasSubstr("f.yaml:3: the key A is repeated from line 1"));
  EXPECT_THAT(yaml_error("a:\n\tb: 1"), HasSubstr("f.yaml:2: a tab"));
  EXPECT_THAT(yaml_error("a: 1\n---\nb: 2"), HasSubstr("f.yaml:3: a second document"));
  EXPECT_THAT(yaml_error("\na: {b: 0,5}"),
              HasSubstr("f.yaml:2: 0,5 has a decimal comma; write 0.5"));
  EXPECT_THAT(yaml_error("a: [0,5, 1,5]"), HasSubstr("decimal comma"));
  EXPECT_THAT(yaml_error("a: [1, 2"), HasSubstr("f.yaml:1: not valid YAML"));
  EXPECT_THAT(yaml_error("a: &a [*a]"), HasSubstr("its own anchor"));
}

TEST(YamlReader, TakesTightListsAndDocumentMarks) {
  EXPECT_EQ(to_yaml(parse_yaml("---\n[1,2,3]\n...\n", "f")), "[1, 2, 3]");
  EXPECT_EQ(to_yaml(parse_yaml("# Note\ra: 1\rb: 2\r", "f")), "{a: 1, b: 2}");
  EXPECT_EQ(to_yaml(parse_yaml("a: 1\n---\n", "f")), "{a: 1}");
}

TEST(YamlReader, RefusesDeepNestingAndAliasesThatMultiply) {
  EXPECT_THAT(yaml_error(std::string(100, '[') + std::string(100, ']')), HasSubstr("levels deep"));
  std::string laughs = "a0: &a0 [x, x]\n";
  for (int level = 1; level < 30; ++level) {
    const std::string last = "*a" + std::to_string(level - 1);
    laughs += "a" + std::to_string(level) + ": &a" + std::to_string(level) + " [" + last + ", " +
              last + "]\n";
  }
  EXPECT_THAT(yaml_error(laughs), HasSubstr("more than 200000 values"));
}

RC_GTEST_PROP(YamlReader, ReadsBackAnyTextThatWasWritten, ()) {
  const auto text = *rc::gen::container<std::string>(rc::gen::inRange<char>(1, 127));
  RC_ASSERT(parse_yaml("key: " + to_yaml(Value::scalar(text)), "f").items.at(0).text == text);
}

RC_GTEST_PROP(Numbers, ReadBackExactly, (double value)) {
  RC_ASSERT(parse_number(format_number(value)) == std::optional(value));
}

TEST(Numbers, AreDecimalAndFinite) {
  EXPECT_EQ(parse_number("0120"), 120);
  EXPECT_EQ(parse_number("1e-3"), 0.001);
  EXPECT_EQ(parse_number("+1_000"), 1000);
  for (const char* text : {"", "nan", "inf", ".nan", "0x10", "1e999", "1,5", "1 2"})
    EXPECT_FALSE(parse_number(text)) << text;
  EXPECT_EQ(format_number(1e-7), "1.0e-07");  // Without the point, PyYAML reads a string.
}

}  // namespace
}  // namespace jdna
