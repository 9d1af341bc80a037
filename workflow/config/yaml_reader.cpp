#include "workflow/config/yaml_reader.hpp"

#include <fmt/core.h>
#include <yaml-cpp/eventhandler.h>
#include <yaml-cpp/exceptions.h>
#include <yaml-cpp/parser.h>

#include <algorithm>
#include <filesystem>
#include <map>
#include <sstream>
#include <utility>

#include "core/error.hpp"
#include "core/files/input_file.hpp"
#include "core/text.hpp"

namespace jdna {
namespace {

bool is_all_digits(std::string_view text) {
  return !text.empty() && text.find_first_not_of("0123456789") == std::string::npos;
}

// Builds a Value from the parser's events. yaml-cpp's own tree would hide repeated keys and leave
// merge keys unresolved.
class TreeBuilder : public YAML::EventHandler {
 public:
  TreeBuilder(std::string_view name, std::string folder)
      : name_(name), folder_(std::move(folder)) {}

  Value take() { return std::move(root_); }

  void OnDocumentStart(const YAML::Mark& /*mark*/) override { ++documents_; }
  void OnDocumentEnd() override {}

  void OnNull(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    if (documents_ == 1) add({start(mark, Value::Kind::kNull), anchor});
  }

  void OnScalar(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                const std::string& text) override {
    Node node{start(mark, Value::Kind::kScalar), anchor};
    node.value.text = text;
    node.weight += text.size() / kBytesPerValue;
    note_spacing(mark, text);
    add(std::move(node));
  }

  void OnAlias(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    const auto found = anchors_.find(anchor);
    if (found == anchors_.end())
      fail(mark.line + 1, "an alias stands inside its own anchor; move it out");
    spend(found->second.weight, mark.line + 1);
    check_depth(found->second.height, mark);
    Node copy = found->second;
    copy.anchor = YAML::NullAnchor;
    add(std::move(copy));
  }

  void OnSequenceStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                       YAML::EmitterStyle::value /*style*/) override {
    open(mark, Value::Kind::kList, anchor);
  }

  void OnMapStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                  YAML::EmitterStyle::value /*style*/) override {
    open(mark, Value::Kind::kMap, anchor);
  }

  void OnSequenceEnd() override {
    const Node& list = open_.back();
    if (list.spaced && !list.tight_pair.empty()) {
      fail(list.value.line, fmt::format("{} looks like a decimal comma; write a point, or put a "
                                        "space after the comma for two values",
                                        list.tight_pair));
    }
    close();
  }

  void OnMapEnd() override {
    pair_up(open_.back().value);
    close();
  }

 private:
  static constexpr std::size_t kBytesPerValue = 64;

  struct Node {
    Value value;
    YAML::anchor_t anchor = YAML::NullAnchor;
    std::size_t weight = 1;
    std::size_t height = 0;
    // For [0,5, 1,5]: where the last item ended, and how items were set apart.
    int last_end = 0;
    bool spaced = false;
    std::string tight_pair;
  };

  [[noreturn]] void fail(int line, std::string_view message) const {
    throw ConfigError(fmt::format("{}:{}: {}", name_, line, message));
  }

  void spend(std::size_t weight, int line) {
    spent_ += weight;
    if (spent_ > kMaxYamlValues) {
      fail(line, fmt::format("more than {} values, counting those of aliases; write long lists as "
                             "{{from, to, step}} or as patterns",
                             kMaxYamlValues));
    }
  }

  void check_depth(std::size_t more, const YAML::Mark& mark) const {
    if (open_.size() + more <= kMaxYamlDepth) return;
    fail(mark.line + 1, fmt::format("nested more than {} levels deep; check the brackets and the "
                                    "indentation",
                                    kMaxYamlDepth));
  }

  Value start(const YAML::Mark& mark, Value::Kind kind) {
    if (documents_ > 1) {
      fail(mark.line + 1,
           "a second document starts here; remove the --- above it, and use "
           "`experiments:` for several studies in one file");
    }
    spend(1, mark.line + 1);
    return {.kind = kind, .line = mark.line + 1, .folder = folder_};
  }

  void note_spacing(const YAML::Mark& mark, const std::string& text) {
    if (open_.empty() || open_.back().value.kind != Value::Kind::kList) return;
    Node& list = open_.back();
    if (!list.value.items.empty()) {
      const std::string& before = list.value.items.back().text;
      if (mark.pos > list.last_end + 1) {
        list.spaced = true;
      } else if (is_all_digits(before) && is_all_digits(text)) {
        list.tight_pair = before + ',' + text;
      }
    }
    list.last_end = mark.pos + static_cast<int>(text.size());
  }

  void open(const YAML::Mark& mark, Value::Kind kind, YAML::anchor_t anchor) {
    check_depth(1, mark);
    open_.push_back({.value = start(mark, kind), .anchor = anchor, .height = 1});
  }

  void close() {
    Node node = std::move(open_.back());
    open_.pop_back();
    add(std::move(node));
  }

  void add(Node node) {
    if (node.anchor != YAML::NullAnchor) {
      anchors_[node.anchor] = node;
      node.value.has_anchor = true;
    }
    if (open_.empty()) {
      root_ = std::move(node.value);
      return;
    }
    Node& parent = open_.back();
    parent.weight += node.weight;
    parent.height = std::max(parent.height, node.height + 1);
    parent.value.items.push_back(std::move(node.value));
  }

  // Turns key, value, key, value ... into names and items.
  void pair_up(Value& map) const {
    std::vector<Value> flat = std::exchange(map.items, {});
    std::vector<Value> merged;
    std::map<std::string, int> lines;
    for (std::size_t at = 0; at + 1 < flat.size(); at += 2) {
      const Value& key = flat[at];
      Value& item = flat[at + 1];
      if (key.kind != Value::Kind::kScalar)
        fail(key.line, "a key must be a name; write NAME: VALUE");
      // In {a: 0,5} the comma ends the value, and 5 is a key without one.
      if (!map.items.empty() && item.kind == Value::Kind::kNull &&
          is_all_digits(key.text.substr(0, 1))) {
        const std::string number = map.items.back().text + ',' + key.text;
        const std::string advice = comma_advice(number);
        if (!advice.empty()) fail(key.line, number + ' ' + advice);
      }
      if (key.text == "<<") {
        if (item.kind != Value::Kind::kList) item = Value::list({item});
        for (Value& source : item.items) {
          if (source.kind != Value::Kind::kMap) fail(key.line, "<< needs a map; write <<: *ANCHOR");
          merged.push_back(std::move(source));
        }
        continue;
      }
      if (const auto [first, fresh] = lines.emplace(to_lower(key.text), key.line); !fresh) {
        fail(key.line, fmt::format("the key {} is repeated from line {}; keep one of the two",
                                   key.text, first->second));
      }
      item.line = key.line;
      map.names.push_back(key.text);
      map.items.push_back(std::move(item));
    }
    for (Value& source : merged) {
      for (std::size_t at = 0; at < source.items.size(); ++at) {
        if (!lines.emplace(to_lower(source.names[at]), 0).second) continue;
        map.names.push_back(source.names[at]);
        map.items.push_back(std::move(source.items[at]));
      }
    }
  }

  std::string_view name_;
  std::string folder_;
  std::vector<Node> open_;
  std::map<YAML::anchor_t, Node> anchors_;
  Value root_;
  std::size_t spent_ = 0;
  int documents_ = 0;
};

void check_yaml_lines(std::string_view text, std::string_view name) {
  int number = 0;
  for (const std::string_view line : split(text, '\n')) {
    ++number;
    if (line.find('\0') != std::string::npos) {
      throw ConfigError(fmt::format("{}:{}: this is not text; give a YAML file", name, number));
    }
    const std::size_t first = line.find_first_not_of(" \t\r");
    if (first == std::string::npos || line[first] == '#') continue;
    // Text that is copied from a web page or a PDF has these.
    if (line.substr(first).starts_with("\u00a0") ||
        line.find(":\u00a0") < line.find_first_of("#\"'")) {
      throw ConfigError(
          fmt::format("{}:{}: this line has a no-break space; type ordinary spaces", name, number));
    }
    if (line.find('\t') < first) {
      throw ConfigError(
          fmt::format("{}:{}: a tab indents this line; indent with spaces", name, number));
    }
  }
}

}  // namespace

Value parse_yaml(std::string_view text, std::string_view name, const std::string& folder) {
  // yaml-cpp takes a lone carriage return for no line end, so one comment could hide all the rest.
  std::string lines(text);
  for (std::size_t at = 0; at < lines.size(); ++at) {
    if (lines[at] == '\r' && lines[at + 1] != '\n') lines[at] = '\n';
  }
  check_yaml_lines(lines, name);
  std::istringstream stream(lines);
  TreeBuilder builder(name, folder);
  try {
    YAML::Parser parser(stream);
    // yaml-cpp gives empty documents without end after a stray comma.
    for (int documents = 0; parser.HandleNextDocument(builder); ++documents) {
      if (documents > 8) throw YAML::ParserException(YAML::Mark(), "a comma outside brackets");
    }
  } catch (const YAML::Exception& error) {
    throw ConfigError(fmt::format(
        "{}:{}: not valid YAML ({}); check indentation and brackets, and quote text with : * or #",
        name, error.mark.line + 1, error.msg));
  }
  return builder.take();
}

Value read_yaml(const std::string& path) {
  std::error_code unknown;
  const std::uintmax_t size = std::filesystem::file_size(path, unknown);
  if (!unknown && size > kMaxYamlBytes) {
    throw ConfigError(
        fmt::format("{}: {} bytes, over the limit of {} for a configuration; is it "
                    "the right file?",
                    path, size, kMaxYamlBytes));
  }
  // A pipe has no folder of its own.
  const std::string folder = unknown ? "" : std::filesystem::path(path).parent_path().string();
  return parse_yaml(read_text(path, kMaxYamlBytes), path, folder);
}

}  // namespace jdna
