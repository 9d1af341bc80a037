#pragma once
#include <string>
#include <vector>

#include "workflow/config/assignment.hpp"

namespace jdna {

struct Settings;
struct StrandLayout;

/// What one place (a file's top level, an experiment, the command line) says.
struct Scope {
  Layer values;
  Layer sweep;  ///< Each value is a list, a range or a single value.
};

struct NamedScope {
  std::string name;
  Scope scope;
};

/// A configuration file whose keys are known, and whose values are not yet checked.
struct Configuration {
  std::string path;
  Scope top;
  std::vector<NamedScope> experiments;
};

/// Adds `name: value` to the values, or to the sweep where `name` is or starts with `sweep`.
void add_to_scope(Scope& scope, std::string_view name, const Value& value, std::string_view source);

/// Both throw ConfigError.
[[nodiscard]] Configuration parse_configuration(const Value& document, const std::string& path);
[[nodiscard]] Configuration read_configuration(const std::string& path);

/// Whether `layer` sets `key`, or gives a value to a key that excludes it.
[[nodiscard]] bool overrides(const Layer& layer, std::string_view key);

/// The defaults, then the channel preset that the layers name last, then each layer in turn.
[[nodiscard]] Settings resolve(const std::vector<Layer>& layers);

/// The value of each key, with what the channel's method, polymerase and platform give filled in.
[[nodiscard]] std::vector<Value> resolved_values(Settings settings);

/// Throws ConfigError where the primers fill the whole strand.
void check_room_for_primers(const StrandLayout& strand);

}  // namespace jdna
