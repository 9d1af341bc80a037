#include "workflow/config/channel_file.hpp"

#include <fmt/core.h>

#include <filesystem>

#include "core/embedded_file.hpp"
#include "core/error.hpp"
#include "core/text.hpp"
#include "workflow/config/configuration.hpp"
#include "workflow/config/key_table.hpp"
#include "workflow/config/settings.hpp"
#include "workflow/config/yaml_reader.hpp"
#include "workflow/config/yaml_writer.hpp"

namespace jdna {

std::span<const EmbeddedFile> channel_preset_files();

namespace {

constexpr int kMaxPresetDepth = 8;

std::string preset_name(const EmbeddedFile& file) {
  return std::string(file.name.substr(0, file.name.rfind('.')));
}

Value channel_document(const std::string& name_or_path, std::string_view where) {
  for (const EmbeddedFile& file : channel_preset_files()) {
    if (preset_name(file) == name_or_path) return parse_yaml(file.text, name_or_path);
  }
  std::error_code unreadable;
  if (!std::filesystem::exists(name_or_path, unreadable)) {
    throw ConfigError(
        fmt::format("{}: channel.preset: there is no preset or file {}; choose one of {}, "
                    "or give a channel file",
                    where, name_or_path, join(channel_preset_names(), ", ")));
  }
  Value document = read_yaml(name_or_path);
  if (document.kind == Value::Kind::kNull) {
    throw ConfigError(fmt::format(
        "{}: this channel file is empty; for a channel without errors, the preset is none",
        name_or_path));
  }
  return document;
}

Layer channel_layer_at_depth(const std::string& name_or_path, std::string_view where, int depth) {
  if (depth > kMaxPresetDepth) {
    throw ConfigError(
        fmt::format("{}: channel files name each other in a circle; remove a `preset`", where));
  }
  const Configuration file =
      parse_configuration(channel_document(name_or_path, where), name_or_path);
  if (!file.top.sweep.empty() || !file.experiments.empty()) {
    throw ConfigError(fmt::format(
        "{}: a channel file holds no sweep or experiments; move them to the configuration",
        file.path));
  }
  Layer layer;
  for (const Assignment& assignment : file.top.values) {
    if (!in_section(assignment.key, "channel")) {
      throw ConfigError(
          fmt::format("{}: {} does not belong in a channel file; move it to the "
                      "configuration, or give this file with -c",
                      assignment.where, assignment.key));
    }
    if (assignment.key != "channel.preset") layer.push_back(assignment);
  }
  // A file may start from a preset.
  if (const Assignment* parent = find_assignment(file.top.values, "channel.preset")) {
    Settings named;
    apply_layer({*parent}, named);
    Layer inherited = channel_layer_at_depth(named.channel_preset, parent->where, depth + 1);
    std::erase_if(inherited, [&](const Assignment& old) { return overrides(layer, old.key); });
    layer.insert(layer.begin(), inherited.begin(), inherited.end());
  }
  return layer;
}

}  // namespace

std::vector<std::string> channel_preset_names() {
  std::vector<std::string> names;
  for (const EmbeddedFile& file : channel_preset_files()) names.push_back(preset_name(file));
  return names;
}

Layer channel_layer(const std::string& name_or_path, std::string_view where) {
  return channel_layer_at_depth(name_or_path, where, 0);
}

std::string channel_file_text(const ChannelOptions& options) {
  const std::vector<Value> defaults = values_of(Settings{});
  const std::vector<Value> values = values_of(Settings{.channel = options});
  Layer changed;
  for (std::size_t at = 0; at < values.size(); ++at) {
    if (to_yaml(values[at]) != to_yaml(defaults[at]))
      changed.push_back({all_keys()[at].name, values[at]});
  }
  return fmt::format("format: {}\n{}", kConfigFormat, nested_yaml(changed));
}

}  // namespace jdna
