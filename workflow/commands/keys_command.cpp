#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "core/text.hpp"
#include "workflow/cli/command.hpp"
#include "workflow/cli/help.hpp"
#include "workflow/config/key_table.hpp"
#include "workflow/config/settings.hpp"

namespace jdna {
namespace {

int list_keys(const Invocation& invocation) {
  invocation.refuse_overwriting({}, {});
  const std::string section = invocation.arguments.empty() ? "" : to_lower(invocation.arguments[0]);
  const auto is_asked = [&section](const Key& key) {
    return section.empty() || in_section(key.name, section);
  };
  if (std::ranges::none_of(all_keys(), is_asked)) static_cast<void>(known_key(section, "keys"));

  const std::vector<Value> defaults = values_of(resolve({}));
  Json listed = Json::array();
  for (std::size_t at = 0; at < defaults.size(); ++at) {
    const Key& key = all_keys()[at];
    if (!is_asked(key)) continue;
    listed.push_back({{"name", key.name},
                      {"type", key.type},
                      {"default", to_yaml(defaults[at])},
                      {"help", key.help}});
  }
  invocation.write_json({{"keys", listed}});
  if (invocation.value("json") != "-") {
    invocation.print(section.empty() ? keys_help({}) : keys_help({section}));
  }
  return kExitDone;
}

}  // namespace

Command keys_command() {
  return {.name = "keys",
          .summary = "List the configuration keys, with their defaults and ranges",
          .arguments = "[SECTION]",
          .min_arguments = 0,
          .example = "workflow keys channel.sequencing",
          .run = list_keys};
}

}  // namespace jdna
