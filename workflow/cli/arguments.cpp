#include "workflow/cli/arguments.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <boost/program_options/errors.hpp>
#include <boost/program_options/options_description.hpp>
#include <boost/program_options/parsers.hpp>

#include "core/error.hpp"
#include "core/text.hpp"
#include "workflow/config/spelling.hpp"
#include "workflow/config/yaml_reader.hpp"

namespace jdna {
namespace {

namespace po = boost::program_options;

// Boost splits the words; their meaning is left to the keys, so a value is only a count of words.
class CountedWords : public po::untyped_value {
 public:
  explicit CountedWords(unsigned count) : count_(count) {}
  [[nodiscard]] unsigned min_tokens() const override { return count_; }
  [[nodiscard]] unsigned max_tokens() const override { return count_; }

 private:
  unsigned count_;
};

bool any_command_takes(std::string_view word) {
  return word.starts_with("--") && std::ranges::any_of(commands(), [word](const Command& command) {
           return std::ranges::count(options_of(command), word.substr(2), long_name) > 0;
         });
}

std::vector<po::option> split_words(const std::vector<Option>& options,
                                    const std::vector<std::string>& words) {
  po::options_description description;
  std::vector<std::string> names;
  for (const Option& option : options) {
    const std::size_t count = option.value_name.empty() ? 0 : split(option.value_name, ' ').size();
    description.add_options()(std::string(option.name).c_str(),
                              new CountedWords(static_cast<unsigned>(count)));
    names.push_back(fmt::format("--{}", long_name(option)));
  }
  // Without abbreviations, a later option cannot break a user's script.
  const int style = po::command_line_style::unix_style & ~po::command_line_style::allow_guessing;
  try {
    return po::command_line_parser(words).options(description).style(style).run().options;
  } catch (const po::unknown_option& error) {
    const std::string word = error.get_option_name();
    const std::string name = word.substr(0, word.find('='));
    if (any_command_takes(name))
      throw ConfigError(fmt::format("{} is an option of other commands only; see --help", name));
    throw ConfigError(
        fmt::format("unknown option {}; did you mean {}?", word, nearest_word(name, names)));
  } catch (const po::error& error) {
    throw ConfigError(fmt::format("{}; see --help", error.what()));
  }
}

// A later --set of a key replaces an earlier one, so that scripts can append to a command.
void add_setting(Scope& scope, const std::string& setting) {
  const std::size_t equals = setting.find('=');
  if (equals == std::string::npos || equals == 0) {
    throw ConfigError(
        fmt::format("--set {}: write KEY=VALUE, such as channel.noise_scale=2", setting));
  }
  const std::string source = "--set " + setting.substr(0, 80);
  Scope added;
  add_to_scope(added, trim(std::string_view(setting).substr(0, equals)),
               parse_yaml(setting.substr(equals + 1), source), source);
  for (const auto layer : {&Scope::values, &Scope::sweep}) {
    for (Assignment& assignment : added.*layer) {
      std::erase_if(scope.*layer, [&](const Assignment& old) { return old.key == assignment.key; });
      (scope.*layer).push_back(std::move(assignment));
    }
  }
}

void add_key_option(Scope& scope, const Option& option, const std::vector<std::string>& words) {
  Value value = Value::scalar(words.empty() ? "true" : words.front());
  if (option.repeatable) {
    value = Value::list({});
    for (const std::string& word : words) value.items.push_back(Value::scalar(word));
  }
  add_assignments(scope.values, option.key, value, fmt::format("--{}", long_name(option)));
}

void check_complete(const Command& command, const Invocation& invocation) {
  const std::string usage =
      fmt::format("write `workflow {} {}`, or see --help", command.name, command.arguments);
  if (invocation.arguments.size() < command.min_arguments) {
    throw ConfigError(fmt::format("an argument is missing; {}", usage));
  }
  if (invocation.arguments.size() > command.max_arguments) {
    throw ConfigError(fmt::format("one argument too many, {}; {}",
                                  invocation.arguments[command.max_arguments], usage));
  }
  for (const Option& option : command.options) {
    if (option.required && !invocation.has(long_name(option))) {
      throw ConfigError(fmt::format("--{} is missing; {}", long_name(option), usage));
    }
  }
}

}  // namespace

std::string_view long_name(const Option& option) {
  return option.name.substr(0, option.name.find(','));
}

std::vector<Option> options_of(const Command& command) {
  std::vector<Option> options = command.options;
  const auto add = [&options](const Option& option) {
    if (std::ranges::find(options, long_name(option), long_name) == options.end())
      options.push_back(option);
  };
  if (std::ranges::find(command.sections, "strand") != command.sections.end()) {
    add({"length", "NT", "length of a whole strand, primers included", "strand.length_nt"});
    add({"primers", "NAME|FORWARD,REVERSE", "none, truseq, small-rna, or two sequences",
         "strand.primers"});
  }
  if (!command.sections.empty()) {
    add({"config,c", "CONFIG", "take the keys from this YAML file"});
    add({.name = "set",
         .value_name = "KEY=VALUE",
         .help = "set a key; the value is YAML",
         .repeatable = true});
    add({"seed", "N", "decides every random draw", "seed"});
  }
  add({"json", "FILE", "write the figures as one JSON object; - is standard output"});
  add({"threads", "N", "threads to use (default: one for each processor granted)"});
  add({"quiet,q", "", "log only warnings and errors"});
  add({"verbose,v", "", "log details too"});
  add({"help,h", "", "show this help"});
  return options;
}

Invocation parse_arguments(const Command& command, const std::vector<std::string>& words) {
  const std::vector<Option> options = options_of(command);
  Invocation invocation;
  std::string_view last_option;
  for (const po::option& found : split_words(options, words)) {
    // A shell turns `--input *.png` into many words.
    if (found.position_key >= 0 && last_option == "input" &&
        invocation.arguments.size() == command.max_arguments) {
      invocation.given["input"].push_back(found.value.at(0));
      continue;
    }
    if (found.position_key >= 0 || (command.argument_is_config && found.string_key == "config")) {
      invocation.arguments.push_back(found.value.at(0));
      last_option = "";
      continue;
    }
    const Option& option = *std::ranges::find(options, found.string_key, long_name);
    last_option = long_name(option);
    if (invocation.has(found.string_key) && !option.repeatable && !option.value_name.empty()) {
      throw ConfigError(fmt::format("--{} is given twice; keep one of the two", found.string_key));
    }
    if (std::ranges::find(found.value, "") != found.value.end()) {
      throw ConfigError(
          fmt::format("--{} is empty; give it {}", found.string_key, option.value_name));
    }
    std::vector<std::string>& values = invocation.given[found.string_key];
    values.insert(values.end(), found.value.begin(), found.value.end());
  }
  if (invocation.has("help")) return invocation;
  check_complete(command, invocation);
  for (const std::string& setting : invocation.values("set"))
    add_setting(invocation.overrides, setting);
  for (const Option& option : options) {
    if (!option.key.empty() && invocation.has(long_name(option))) {
      add_key_option(invocation.overrides, option, invocation.values(long_name(option)));
    }
  }
  invocation.command_line = fmt::format("workflow {} {}", command.name, shell_line(words));
  return invocation;
}

std::size_t read_argument_choice(const std::string& text, const std::vector<std::string>& words,
                                 std::string_view what) {
  try {
    return read_choice(Value::scalar(text), words);
  } catch (const ConfigError& error) {
    throw ConfigError(fmt::format("{} {}", what, error.what()));
  }
}

std::string shell_line(std::span<const std::string> words) {
  constexpr std::string_view kUnquoted =
      "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+=.,:/@%";
  std::vector<std::string> quoted(words.begin(), words.end());
  for (std::string& word : quoted) {
    if (!word.empty() && word.find_first_not_of(kUnquoted) == std::string::npos) continue;
    const auto pieces = split(word, '\'');
    word = '\'' + join(std::vector<std::string>(pieces.begin(), pieces.end()), "'\\''") + '\'';
  }
  return join(quoted, " ");
}

}  // namespace jdna
