#include "frame/console.hpp"

#include <sched.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <cstdio>
#include <cstdlib>
#include <thread>

#include "frame/flag_spelling.hpp"
#include "service/format/escape.hpp"

namespace psidx::cli {
namespace {

std::atomic<bool> progress_is_drawn = false;

std::string_view environment(const char* name) {
  const char* const value = std::getenv(name);
  return value == nullptr ? "" : value;
}

bool is_capable_terminal(int descriptor) {
  return ::isatty(descriptor) == 1 && environment("TERM") != "dumb";
}

bool wants_colour(int descriptor) {
  return environment("NO_COLOR").empty() && is_capable_terminal(descriptor);
}

std::string painted(bool wanted, Colour colour, std::string_view text) {
  if (!wanted) return std::string(text);
  return "\x1b[" + std::to_string(static_cast<int>(colour)) + 'm' + std::string(text) + "\x1b[0m";
}

/// In one write, so that threads' lines do not mix. A failure has nowhere to be reported.
void put_on_stderr(const std::string& text) { std::fputs(text.c_str(), stderr); }

void say(Colour colour, std::string_view kind, const Message& message) {
  erase_progress();
  const bool in_colour = !kind.empty() && wants_colour(STDERR_FILENO);
  put_on_stderr("psidx: " + painted(in_colour, colour, kind) + printable(with_flags(message)) + '\n');
}

}  // namespace

Console::Console(const CommonOptions& options)
    : options_(options), colour_(!options.json && wants_colour(STDOUT_FILENO)) {}

unsigned Console::threads() const {
  if (options_.threads > 0) return static_cast<unsigned>(options_.threads);
  cpu_set_t allowed;
  if (::sched_getaffinity(0, sizeof allowed, &allowed) == 0) return CPU_COUNT(&allowed);
  return std::max(1U, std::thread::hardware_concurrency());
}

std::string Console::paint(Colour colour, std::string_view text) const {
  return painted(colour_, colour, text);
}

void Console::note(const Message& message) const {
  if (!quiet()) say(Colour::dim, "", message);
}

void Console::warn(const Message& message) const {
  if (!quiet()) say(Colour::yellow, "warning: ", message);
}

NoticeHandler Console::notices() const {
  return [this](Severity severity, const Message& message) {
    severity == Severity::warning ? warn(message) : note(message);
  };
}

bool Console::shows_progress() const { return !quiet() && is_capable_terminal(STDERR_FILENO); }

void Console::progress(std::string_view step, double fraction) const {
  if (!shows_progress()) return;
  constexpr int width = 30;
  const int percent = fraction > 0 ? static_cast<int>(100 * std::min(fraction, 1.0)) : 0;
  const int filled = percent * width / 100;
  put_on_stderr("\r[" + std::string(filled, '#') + std::string(width - filled, '.') + "] " +
                std::to_string(percent) + "% " + printable(step) + "\x1b[K");
  progress_is_drawn = true;
}

void report_error(const Message& message) { say(Colour::red, "error: ", message); }

void erase_progress() {
  if (progress_is_drawn.exchange(false)) put_on_stderr("\r\x1b[K");
}

}  // namespace psidx::cli
