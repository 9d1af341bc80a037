#include "core/text.hpp"

namespace jdna {
namespace {

std::string with_letters_moved(std::string_view text, char from_a, char to_a) {
  std::string moved(text);
  for (char& letter : moved) {
    if (letter >= from_a && letter < from_a + 26)
      letter = static_cast<char>(letter - from_a + to_a);
  }
  return moved;
}

}  // namespace

std::vector<std::string_view> split(std::string_view text, char separator) {
  std::vector<std::string_view> pieces;
  for (std::size_t end = 0; (end = text.find(separator)) != std::string_view::npos;) {
    pieces.push_back(text.substr(0, end));
    text.remove_prefix(end + 1);
  }
  pieces.push_back(text);
  return pieces;
}

std::string join(std::span<const std::string> pieces, std::string_view separator) {
  std::string joined;
  for (const std::string& piece : pieces) {
    if (&piece != pieces.data()) joined += separator;
    joined += piece;
  }
  return joined;
}

std::string_view trim(std::string_view text) {
  constexpr std::string_view kBlanks = " \t\r\n";
  const std::size_t first = text.find_first_not_of(kBlanks);
  if (first == std::string_view::npos) return {};
  return text.substr(first, text.find_last_not_of(kBlanks) - first + 1);
}

std::string to_lower(std::string_view text) { return with_letters_moved(text, 'A', 'a'); }

std::string to_upper(std::string_view text) { return with_letters_moved(text, 'a', 'A'); }

}  // namespace jdna
