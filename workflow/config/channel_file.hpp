#pragma once
#include <string>
#include <vector>

#include "channel/channel_options.hpp"
#include "workflow/config/assignment.hpp"

namespace jdna {

/// The names of the files in configs/channels/, which are built into the program.
[[nodiscard]] std::vector<std::string> channel_preset_names();

/// What a preset or channel file assigns. `where` is the place that names it. Throws ConfigError.
[[nodiscard]] Layer channel_layer(const std::string& name_or_path, std::string_view where);

/// The YAML of a channel file that gives these options: `format`, and `channel` with every key that
/// differs from its default.
[[nodiscard]] std::string channel_file_text(const ChannelOptions& options);

}  // namespace jdna
