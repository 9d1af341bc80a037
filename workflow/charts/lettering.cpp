#include "workflow/charts/lettering.hpp"

#include "core/text.hpp"

namespace jdna::charts {
namespace {

/// The bytes of the character that starts the text; 0 where XML would not take it.
std::size_t printable_length(std::string_view text) {
  const auto lead = static_cast<unsigned char>(text[0]);
  if (lead < 0x80) return (lead >= ' ' && lead != 0x7f) || lead == '\n' || lead == '\t' ? 1 : 0;
  if (lead < 0xc2 || lead > 0xf4) return 0;
  const std::size_t length = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
  if (text.size() < length) return 0;
  unsigned code = lead & (0x7fU >> length);
  for (const char byte : text.substr(1, length - 1)) {
    if ((byte & 0xc0) != 0x80) return 0;
    code = code << 6 | static_cast<unsigned>(byte & 0x3f);
  }
  const bool overlong = (length == 3 && code < 0x800) || (length == 4 && code < 0x10000);
  const bool surrogate = code >= 0xd800 && code <= 0xdfff;
  return overlong || surrogate || code == 0xfffe || code == 0xffff || code > 0x10ffff ? 0 : length;
}

double width_in_ems(std::string_view character) {
  if (character.size() > 1) return character.size() == 2 || character == "−" ? 0.72 : 1.0;
  const auto among = [&](std::string_view set) { return set.find(character) != set.npos; };
  if (among("ijl'|")) return 0.28;
  if (among(" ftI.,:;!/\\[]")) return 0.35;
  if (among("r-()*\"")) return 0.42;
  if (among("cksvxyzJ")) return 0.57;
  if (among("mwMW%@#&+<=>~")) return 0.92;
  return character[0] >= 'A' && character[0] <= 'Z' ? 0.72 : 0.63;
}

}  // namespace

std::vector<std::string_view> printable_characters(std::string_view text) {
  std::vector<std::string_view> characters;
  while (!text.empty()) {
    const std::size_t length = printable_length(text);
    characters.push_back(length > 0 ? text.substr(0, length) : "\xEF\xBF\xBD");
    text.remove_prefix(length > 0 ? length : 1);
  }
  return characters;
}

double text_width(std::string_view text, double font_size) {
  double ems = 0;
  for (const std::string_view character : printable_characters(text)) {
    ems += width_in_ems(character);
  }
  return ems * font_size;
}

std::string shortened(std::string_view text, double font_size, double max_width) {
  if (text_width(text, font_size) <= max_width) return std::string(text);
  const std::vector<std::string_view> characters = printable_characters(text);
  double room = max_width / font_size - width_in_ems("…");
  std::string head;
  std::string tail;
  for (std::size_t taken = 0; taken < characters.size(); ++taken) {
    const bool from_start = taken % 2 == 0;
    const std::string_view next =
        characters[from_start ? taken / 2 : characters.size() - 1 - taken / 2];
    room -= width_in_ems(next);
    if (room < 0) break;
    if (from_start) {
      head += next;
    } else {
      tail.insert(0, next);
    }
  }
  return head + "…" + tail;
}

std::vector<std::string> wrapped(std::string_view text, double font_size, double max_width,
                                 std::size_t max_lines) {
  std::vector<std::string> lines;
  for (const std::string_view word : split(text, ' ')) {
    if (word.empty()) continue;
    const std::string more = " " + std::string(word);
    if (!lines.empty() &&
        (lines.size() >= max_lines || text_width(lines.back() + more, font_size) <= max_width)) {
      lines.back() += more;
    } else {
      lines.emplace_back(word);
    }
  }
  for (std::string& line : lines) line = shortened(line, font_size, max_width);
  return lines;
}

}  // namespace jdna::charts
