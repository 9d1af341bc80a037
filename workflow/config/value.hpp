#pragma once
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace jdna {

/// A piece of YAML with its scalars kept as text, since only the key knows their type.
struct Value {
  enum class Kind { kNull, kScalar, kList, kMap };

  Kind kind = Kind::kNull;
  std::string text;                ///< Of a scalar.
  std::vector<Value> items;        ///< Of a list, or the values of a map.
  std::vector<std::string> names;  ///< Of a map, one an item.
  int line = 0;                    ///< From 1; 0 where it comes from no file.
  std::string folder;              ///< Of its file, for relative paths; empty for the current one.
  bool has_anchor = false;

  [[nodiscard]] static Value scalar(std::string text);
  [[nodiscard]] static Value number(double value);
  [[nodiscard]] static Value list(std::vector<Value> items);
  [[nodiscard]] static Value map(std::vector<std::string> names, std::vector<Value> items);

  /// The item of a map with this name in any letter case, or null.
  [[nodiscard]] const Value* find(std::string_view name) const;
};

/// One line of YAML that reads back as `value`.
[[nodiscard]] std::string to_yaml(const Value& value);

/// A scalar's own text, and YAML for anything else.
[[nodiscard]] std::string to_text(const Value& value);

/// A finite decimal number such as 12, 010, 1e-3 or 1_000; nullopt for anything else.
[[nodiscard]] std::optional<double> parse_number(std::string_view text);

/// What is wrong with a number that has commas, and the remedy: "has a decimal comma; write 0.5".
/// Empty for any other text. The number may end in %.
[[nodiscard]] std::string comma_advice(std::string_view text);

/// The shortest text that reads back as `value`, in a form that YAML 1.1 takes for a number.
[[nodiscard]] std::string format_number(double value);

}  // namespace jdna
