#include "workflow/config/yaml_writer.hpp"

#include <algorithm>

namespace jdna {

std::string nested_yaml(const Layer& layer, std::size_t indent) {
  std::string text;
  std::vector<std::string> written;
  for (const Assignment& assignment : layer) {
    const std::size_t dot = assignment.key.find('.');
    const std::string head = assignment.key.substr(0, dot);
    if (std::ranges::find(written, head) != written.end()) continue;
    written.push_back(head);
    text += std::string(indent, ' ') + head + ':';
    if (dot == std::string::npos) {
      text += ' ' + to_yaml(assignment.value) + '\n';
      continue;
    }
    Layer section;
    for (const Assignment& other : layer) {
      if (other.key.starts_with(head + '.'))
        section.push_back({other.key.substr(dot + 1), other.value});
    }
    text += '\n' + nested_yaml(section, indent + 2);
  }
  return text;
}

}  // namespace jdna
