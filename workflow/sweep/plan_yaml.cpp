#include "workflow/sweep/plan_yaml.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <set>

#include "workflow/config/channel_file.hpp"
#include "workflow/config/key_table.hpp"
#include "workflow/config/yaml_writer.hpp"
#include "workflow/sweep/fingerprint.hpp"
#include "workflow/version.hpp"

namespace jdna {
namespace {

std::string config_heading() {
  return fmt::format(
      "# Every value is resolved: one that is changed here no longer moves the others.\n"
      "format: {}\nversion: {}\n",
      kConfigFormat, to_yaml(Value::scalar(program_version())));
}

std::string sweep_yaml(const std::vector<Axis>& axes, std::size_t indent) {
  const std::string margin(indent, ' ');
  std::string text = axes.empty() ? "" : margin + "sweep:\n";
  for (const Axis& axis : axes) {
    Value list = Value::list({});
    for (const Value& value : axis.values) list.items.push_back(checked_value({axis.key, value}));
    text += fmt::format("{}  {}: {}\n", margin, axis.key, to_yaml(list));
  }
  return text;
}

// The channel's keys whose values change from point to point, though they are not given.
std::set<std::string> keys_following_sweep(const Experiment& sweep) {
  const bool presets_vary = sweep.sweeps("channel.preset");
  const std::vector<Value> unswept = resolved_values(sweep.base());
  std::set<std::string> keys;
  // Few keys bear on others, and at nearly all of their values, so a sample of a large sweep will
  // do.
  const std::uint64_t variants = sweep.variants(Stage::kChannel);
  for (std::uint64_t sample = 0; sample < std::min<std::uint64_t>(variants, 256); ++sample) {
    const std::uint64_t variant = variants <= 256 ? sample : mix64(sample) % variants;
    const std::vector<Value> values =
        resolved_values(sweep.settings_at(sweep.offset(Stage::kChannel, variant)));
    for (std::size_t at = 0; at < values.size(); ++at) {
      const std::string& key = all_keys()[at].name;
      if (!in_section(key, "channel")) continue;
      if ((presets_vary && !sweep.place_of_key(key)) || to_text(values[at]) != to_text(unswept[at]))
        keys.insert(key);
    }
  }
  return keys;
}

Layer fixed_values(const Plan& plan, const PlannedExperiment& experiment) {
  Settings settings = experiment.sweep.base();
  settings.name = plan.name;
  settings.experiment = plan.experiments.size() == 1 ? experiment.name : "";
  settings.inputs.clear();
  for (const std::size_t input : experiment.inputs) {
    if (!plan.inputs[input].path.empty()) settings.inputs.push_back(plan.inputs[input].path);
  }
  const std::vector<Value> values = resolved_values(settings);
  const std::set<std::string> following = keys_following_sweep(experiment.sweep);
  Layer layer;
  for (std::size_t at = 0; at < values.size(); ++at) {
    const std::string& key = all_keys()[at].name;
    if (!experiment.sweep.sweeps(key) && !following.contains(key))
      layer.push_back({key, values[at]});
  }
  return layer;
}

// A swept channel file may start from another, whose keys are then no fixed value.
std::uint64_t hash_swept_presets(const Axis& presets, std::uint64_t hash) {
  for (const Value& preset : presets.values) {
    const std::string name = checked_value({presets.key, preset}).text;
    for (const Assignment& given : channel_layer(name, presets.where))
      hash = hash_value(given.value, hash_text(given.key, hash));
  }
  return hash;
}

// The files that an external codec's commands name, so that an edited script makes a new run.
std::uint64_t hash_external_programs(const Experiment& sweep, std::uint64_t hash) {
  const bool swept = std::ranges::any_of(
      sweep.axes(), [](const Axis& axis) { return in_section(axis.key, "codec.external"); });
  for (std::uint64_t variant = 0; variant < (swept ? sweep.variants(Stage::kEncode) : 1);
       ++variant) {
    const ExternalOptions external =
        sweep.settings_at(sweep.offset(Stage::kEncode, variant)).codec.external;
    for (const auto* command : {&external.encode, &external.decode}) {
      for (const std::string& word : *command) {
        const std::filesystem::path file = std::filesystem::path(external.folder) / word;
        if (std::error_code no_file; std::filesystem::is_regular_file(file, no_file))
          hash = hash_value(Value::scalar(std::filesystem::absolute(file)), hash);
      }
    }
  }
  return hash;
}

}  // namespace

std::string plan_yaml(const Plan& plan) {
  std::vector<Layer> layers;
  layers.reserve(plan.experiments.size());
  for (const PlannedExperiment& experiment : plan.experiments)
    layers.push_back(fixed_values(plan, experiment));
  if (layers.size() == 1) {
    return config_heading() + nested_yaml(layers[0]) +
           sweep_yaml(plan.experiments[0].sweep.axes(), 0);
  }
  Layer common = layers[0];
  std::erase_if(common, [&layers](const Assignment& first) {
    return std::ranges::any_of(layers, [&first](const Layer& layer) {
      const Assignment* other = find_assignment(layer, first.key);
      return other == nullptr || to_yaml(other->value) != to_yaml(first.value);
    });
  });
  std::string text = config_heading() + nested_yaml(common) + "experiments:\n";
  for (std::size_t at = 0; at < layers.size(); ++at) {
    std::erase_if(layers[at], [&common](const Assignment& own) {
      return find_assignment(common, own.key) != nullptr;
    });
    text +=
        fmt::format("  - name: {}\n{}{}", to_yaml(Value::scalar(plan.experiments[at].name)),
                    nested_yaml(layers[at], 4), sweep_yaml(plan.experiments[at].sweep.axes(), 4));
  }
  return text;
}

std::uint64_t hash_plan(const Plan& plan) {
  std::uint64_t hash = hash_text(program_version());
  for (const PlannedExperiment& experiment : plan.experiments) {
    hash = hash_text(experiment.name, hash);
    for (const Assignment& fixed : fixed_values(plan, experiment)) {
      if (fixed.key != "inputs") hash = hash_value(fixed.value, hash_text(fixed.key, hash));
    }
    for (const Axis& axis : experiment.sweep.axes()) {
      hash = hash_text(axis.key, hash);
      for (const Value& value : axis.values)
        hash = hash_value(checked_value({axis.key, value}), hash);
      if (axis.key == "channel.preset") hash = hash_swept_presets(axis, hash);
    }
    hash = hash_external_programs(experiment.sweep, hash);
    for (const std::size_t input : experiment.inputs) {
      hash = hash_text(plan.inputs[input].name + plan.inputs[input].hash, hash);
    }
  }
  return hash;
}

std::string point_yaml(const Plan& plan, const Point& point) {
  Layer layer;
  for (std::size_t at = 0; at < point.values.size(); ++at)
    layer.push_back({all_keys()[at].name, point.values[at]});
  std::vector<Axis> columns;
  columns.reserve(plan.swept_keys.size());
  for (const std::string& key : plan.swept_keys)
    columns.push_back({key, {point.values[key_index(key)]}});
  return config_heading() + nested_yaml(layer) + sweep_yaml(columns, 0);
}

}  // namespace jdna
