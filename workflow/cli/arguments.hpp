#pragma once
#include <span>
#include <string>
#include <vector>

#include "workflow/cli/command.hpp"

namespace jdna {

/// The command's own options, then those that it shares with others.
[[nodiscard]] std::vector<Option> options_of(const Command& command);

/// "output" of "output,o".
[[nodiscard]] std::string_view long_name(const Option& option);

/// Parses the words after the command's name. Throws ConfigError.
[[nodiscard]] Invocation parse_arguments(const Command& command,
                                         const std::vector<std::string>& words);

/// The place of `text` among `words`. Throws ConfigError, which calls it `what`.
[[nodiscard]] std::size_t read_argument_choice(const std::string& text,
                                               const std::vector<std::string>& words,
                                               std::string_view what);

/// The words as one line that a POSIX shell reads back unchanged.
[[nodiscard]] std::string shell_line(std::span<const std::string> words);

}  // namespace jdna
