#pragma once
#include <string>

#include "workflow/cli/command.hpp"

namespace jdna {

[[nodiscard]] std::string program_help();
[[nodiscard]] std::string command_help(const Command& command);

/// "-o, --output FILE"
[[nodiscard]] std::string option_synopsis(const Option& option);

/// Each key of these sections (all for none) with its default, type and help.
[[nodiscard]] std::string keys_help(const std::vector<std::string_view>& sections);

}  // namespace jdna
