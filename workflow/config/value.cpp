#include "workflow/config/value.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <charconv>
#include <cmath>

#include "core/text.hpp"

namespace jdna {
namespace {

// Whether every YAML reader takes the text, unquoted, for what we mean by it.
bool is_plain_scalar(const std::string& text) {
  if (const auto number = parse_number(text)) return format_number(*number) == text;
  const auto is_safe = [](unsigned char letter) {
    return std::isalnum(letter) != 0 ||
           std::string_view("_-./").find(char(letter)) != std::string::npos;
  };
  static constexpr std::array<std::string_view, 7> kOtherTypes{"null", "yes", "no", "on",
                                                               "off",  "y",   "n"};
  return !text.empty() && std::ranges::all_of(text, is_safe) &&
         (std::isalpha(static_cast<unsigned char>(text[0])) != 0 || text[0] == '/') &&
         std::ranges::find(kOtherTypes, to_lower(text)) == kOtherTypes.end();
}

std::string yaml_scalar(const std::string& text) {
  if (is_plain_scalar(text)) return text;
  std::string quoted = "\"";
  for (const char letter : text) {
    if (static_cast<unsigned char>(letter) < ' ' || letter == '\x7f') {
      quoted += fmt::format("\\x{:02x}", static_cast<int>(letter));
      continue;
    }
    if (letter == '"' || letter == '\\') quoted += '\\';
    quoted += letter;
  }
  return quoted + '"';
}

}  // namespace

Value Value::scalar(std::string text) { return {.kind = Kind::kScalar, .text = std::move(text)}; }

Value Value::number(double value) { return scalar(format_number(value)); }

Value Value::list(std::vector<Value> items) {
  return {.kind = Kind::kList, .items = std::move(items)};
}

Value Value::map(std::vector<std::string> names, std::vector<Value> items) {
  return {.kind = Kind::kMap, .items = std::move(items), .names = std::move(names)};
}

const Value* Value::find(std::string_view name) const {
  const std::string wanted = to_lower(name);
  for (std::size_t at = 0; at < names.size(); ++at) {
    if (to_lower(names[at]) == wanted) return &items[at];
  }
  return nullptr;
}

std::string to_yaml(const Value& value) {
  if (value.kind == Value::Kind::kNull) return "null";
  if (value.kind == Value::Kind::kScalar) return yaml_scalar(value.text);
  const bool is_map = value.kind == Value::Kind::kMap;
  std::vector<std::string> items;
  items.reserve(value.items.size());
  for (std::size_t at = 0; at < value.items.size(); ++at) {
    items.push_back((is_map ? yaml_scalar(value.names[at]) + ": " : "") + to_yaml(value.items[at]));
  }
  return (is_map ? "{" : "[") + join(items, ", ") + (is_map ? "}" : "]");
}

std::string to_text(const Value& value) {
  return value.kind == Value::Kind::kScalar ? value.text : to_yaml(value);
}

std::optional<double> parse_number(std::string_view text) {
  if (text.starts_with('_') || text.ends_with('_') || text.starts_with("+-")) return std::nullopt;
  std::string digits(text.substr(text.starts_with('+') ? 1 : 0));
  std::erase(digits, '_');
  double value = 0;
  const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), value);
  if (error != std::errc{} || end != digits.data() + digits.size() || !std::isfinite(value)) {
    return std::nullopt;
  }
  return value + 0.0;  // Turns -0 into 0.
}

std::string comma_advice(std::string_view text) {
  const std::string_view unit = text.ends_with('%') ? "%" : "";
  text = trim(text.substr(0, text.size() - unit.size()));
  const std::vector<std::string_view> groups = split(text, ',');
  if (groups.size() == 1) return "";
  std::string whole(text);
  std::erase(whole, ',');
  const bool in_thousands = !groups[0].empty() && groups[0].size() <= 3 && groups[0][0] != '0' &&
                            parse_number(whole) &&
                            std::all_of(groups.begin() + 1, groups.end(),
                                        [](std::string_view group) { return group.size() == 3; });
  if (in_thousands)
    return fmt::format("has a comma; write {}{} without it, or a point for a decimal comma", whole,
                       unit);
  std::string decimal(text);
  std::ranges::replace(decimal, ',', '.');
  return parse_number(decimal) ? fmt::format("has a decimal comma; write {}{}", decimal, unit) : "";
}

std::string format_number(double value) {
  std::string text = fmt::format("{}", value);
  const std::size_t exponent = text.find('e');
  if (exponent != std::string::npos && text.find('.') == std::string::npos)
    text.insert(exponent, ".0");
  return text;
}

}  // namespace jdna
