#include "workflow/cli/help.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "core/text.hpp"
#include "workflow/cli/arguments.hpp"
#include "workflow/config/key_table.hpp"
#include "workflow/config/settings.hpp"

namespace jdna {
namespace {

constexpr std::size_t kHelpWidth = 100;
constexpr std::size_t kHelpColumn = 28;

// `head`, then `text` wrapped in a column of its own.
std::string help_entry(std::string_view head, std::string_view text,
                       std::size_t column = kHelpColumn) {
  std::string done;
  std::string line = fmt::format("  {}", head);
  if (line.size() + 2 > column) done = std::exchange(line, "") + '\n';
  line.resize(column - 1, ' ');
  for (const std::string_view word : split(text, ' ')) {
    if (line.size() > column && line.size() + word.size() >= kHelpWidth) {
      done += std::exchange(line, std::string(column - 1, ' ')) + '\n';
    }
    line += fmt::format(" {}", word);
  }
  return done + line + '\n';
}

}  // namespace

std::string option_synopsis(const Option& option) {
  const std::size_t comma = option.name.find(',');
  return fmt::format(
      "{}--{}{}{}",
      comma == std::string::npos ? "" : fmt::format("-{}, ", option.name.substr(comma + 1)),
      long_name(option), option.value_name.empty() ? "" : " ", option.value_name);
}

std::string program_help() {
  std::string text =
      "Simulates the storage of pictures in DNA, after the JPEG DNA Common Test Conditions.\n\n"
      "Usage: workflow COMMAND [ARGUMENTS]\n\nCommands:\n";
  for (const Command& command : commands()) text += help_entry(command.name, command.summary, 16);
  return text +
         "\n`workflow COMMAND --help` explains one, and `workflow --version` names this release.\n"
         "Exit status: 0 done; 1 bad data or I/O; 2 bad usage or configuration; 3 done, but the\n"
         "answer is no; 130 interrupted.\n\nExample:\n  workflow run configs/ctc.yaml\n";
}

std::string keys_help(const std::vector<std::string_view>& sections) {
  const std::vector<Value> defaults = values_of(resolve({}));
  std::string text;
  for (std::size_t at = 0; at < defaults.size(); ++at) {
    const Key& key = all_keys()[at];
    const auto holds_key = [&key](std::string_view section) {
      return in_section(key.name, section);
    };
    if (!sections.empty() && std::ranges::none_of(sections, holds_key)) continue;
    text += help_entry(fmt::format("{}: {}", key.name, to_yaml(defaults[at])),
                       fmt::format("{} ({})", key.help, key.type), 8);
  }
  return text;
}

std::string command_help(const Command& command) {
  std::string text = fmt::format("{}\n\nUsage: workflow {} {} [OPTIONS]\n", command.summary,
                                 command.name, command.arguments);
  if (!command.description.empty()) text += fmt::format("\n{}\n", trim(command.description));
  text += "\nOptions:\n";
  for (const Option& option : options_of(command)) {
    text += help_entry(option_synopsis(option),
                       fmt::format("{}{}{}", option.help, option.repeatable ? "; repeatable" : "",
                                   option.key.empty() ? "" : fmt::format(" [{}]", option.key)));
  }
  // Beyond a screen or two the keys would bury the rest.
  const std::string keys = command.sections.empty() ? "" : keys_help(command.sections);
  if (std::ranges::count(keys, '\n') > 80) {
    text += "\n`workflow keys [SECTION]` lists the keys for --set and for configurations.\n";
  } else if (!keys.empty()) {
    text += "\nKeys for --set and -c, with their defaults:\n" + keys;
  }
  text += "\nExample:\n";
  for (const std::string_view line : split(trim(command.example), '\n'))
    text += fmt::format("  {}\n", trim(line));
  return text;
}

}  // namespace jdna
