#include "workflow/sweep/plan_yaml.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "workflow/config/key_table.hpp"
#include "workflow/config/yaml_writer.hpp"
#include "workflow/version.hpp"

namespace jdna {
namespace {

std::string config_heading() {
  return fmt::format("format: {}\nversion: {}\n", kConfigFormat,
                     to_yaml(Value::scalar(program_version())));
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

// Whether the key's value changes from point to point, though it may not be swept itself.
bool follows_sweep(const Experiment& sweep, const std::string& key) {
  if (sweep.sweeps("channel.preset") && in_section(key, "channel") && !sweep.place_of_key(key))
    return true;
  return sweep.sweeps(key);
}

Layer fixed_values(const Plan& plan, const PlannedExperiment& experiment) {
  Settings settings = experiment.sweep.base();
  settings.name = plan.name;
  settings.experiment = plan.experiments.size() == 1 ? experiment.name : "";
  settings.inputs.clear();
  for (const std::size_t input : experiment.inputs) {
    if (!plan.inputs[input].path.empty()) settings.inputs.push_back(plan.inputs[input].path);
  }
  const std::vector<Value> values = values_of(settings);
  Layer layer;
  for (std::size_t at = 0; at < values.size(); ++at) {
    const std::string& key = all_keys()[at].name;
    if (!follows_sweep(experiment.sweep, key)) layer.push_back({key, values[at]});
  }
  return layer;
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
