#include "core/log.hpp"

#include <spdlog/logger.h>
#include <spdlog/sinks/stdout_sinks.h>
#include <unistd.h>

#include <cstdio>
#include <mutex>
#include <string>

namespace jdna {
namespace {

struct Console {
  Console() { logger.set_pattern("%v"); }

  void draw(std::string_view text) {
    fmt::print(stderr, "\r\x1b[K{}", text);
    std::fflush(stderr);
  }

  void write(spdlog::level::level_enum level, std::string_view prefix, std::string_view message) {
    if (!logger.should_log(level)) return;
    const std::scoped_lock lock(mutex);
    if (!status.empty()) draw("");
    logger.log(level, std::string(prefix).append(message));
    if (!status.empty()) draw(status);
  }

  spdlog::logger logger{"jdna", std::make_shared<spdlog::sinks::stderr_sink_st>()};
  std::mutex mutex;
  std::string status;
};

Console& console() {
  static Console instance;
  return instance;
}

}  // namespace

void set_verbosity(Verbosity verbosity) {
  console().logger.set_level(verbosity == Verbosity::kQuiet     ? spdlog::level::warn
                             : verbosity == Verbosity::kVerbose ? spdlog::level::debug
                                                                : spdlog::level::info);
}

void log_detail(std::string_view message) { console().write(spdlog::level::debug, "", message); }

void log_info(std::string_view message) { console().write(spdlog::level::info, "", message); }

void log_warning(std::string_view message) {
  console().write(spdlog::level::warn, "warning: ", message);
}

void log_error(std::string_view message) {
  console().write(spdlog::level::err, "error: ", message);
}

bool can_show_status() {
  return isatty(STDERR_FILENO) == 1 && console().logger.should_log(spdlog::level::info);
}

void show_status(std::string_view status) {
  if (!can_show_status()) return;
  const std::scoped_lock lock(console().mutex);
  console().status = status;
  console().draw(status);
}

}  // namespace jdna
