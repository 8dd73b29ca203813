#include "frame/program.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>

#include "frame/help.hpp"
#include "frame/parser.hpp"
#include "psidx/error.hpp"

namespace psidx::cli {
namespace {

constexpr std::uint64_t most_threads = 4096;

void on_bus_error(int /*signal*/) {
  constexpr std::string_view message =
      "psidx: error: a mapped file was cut short or became unreadable while in use\n";
  [[maybe_unused]] const ssize_t written = ::write(STDERR_FILENO, message.data(), message.size());
  ::_exit(error_status);
}

void prepare_process() {
  // These then arrive as errors from write(), and unwinding removes temporary files.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  std::signal(SIGBUS, on_bus_error);
  // A closed standard stream's number must not go to a file of ours. Opened the wrong way, it still fails.
  for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
    if (::fcntl(stream, F_GETFD) < 0) ::open("/dev/null", stream == STDIN_FILENO ? O_WRONLY : O_RDONLY);
  }
}

int print_page(std::string_view page) {
  Output out;
  out.write(page);
  out.close();
  return 0;
}

int run_action(const Command& command, const CommonOptions& common) {
  Console console(common);
  try {
    command.action()(console);
  } catch (const Error&) {
    console.out().flush();  // The results so far are right.
    throw;
  }
  erase_progress();
  console.out().close();
  return console.exit_status();
}

int dispatch(const Command& program, const CommonOptions& common, std::span<const std::string> words,
             std::string_view version) {
  const Command* command = &program;
  const bool wants_help = !words.empty() && words.front() == "help";
  if (wants_help) words = words.subspan(1);
  try {
    for (;; words = words.subspan(1)) {
      const std::string word = words.empty() ? "" : words.front();
      if (word == "--version") return print_page(program.path() + ' ' + std::string(version) + '\n');
      if (word == "--help" || (word == "-h" && !command->action()) || (wants_help && words.empty())) {
        return print_page(help_text(*command));
      }
      if (command->action()) break;
      if (words.empty()) throw ArgumentError("a command is missing");
      const auto found = std::ranges::find(command->subcommands(), word, &Command::name);
      if (found == command->subcommands().end()) {
        std::vector<std::string_view> names;
        for (const Command& subcommand : command->subcommands()) names.push_back(subcommand.name());
        throw ArgumentError(word.starts_with('-')
                                ? "a command must come before '" + word + "'"
                                : "unknown command '" + word + "'" + suggestion(word, names));
      }
      command = &*found;
    }
    if (wants_help || !parse(*command, words)) return print_page(help_text(*command));
  } catch (const ArgumentError& error) {
    const Message& cause = error.message();
    throw ArgumentError(cause + (cause.text().ends_with('?') ? " See '" : "; see '") + command->path() +
                        " --help'");
  }
  return run_action(*command, common);
}

}  // namespace

void add_common_options(Command& command, CommonOptions& common) {
  for (Command& subcommand : command.subcommands()) add_common_options(subcommand, common);
  if (!command.action()) return;
  command.option("-t,--threads", "N", store_between(common.threads, 1, most_threads),
                 "Use N threads (default: all that the process may use)");
  const auto is_free = [&](std::string_view name) {
    return std::ranges::find(command.options(), name, &Option::short_name) == command.options().end();
  };
  if (is_free("-q")) command.flag("-q,--quiet", common.quiet, "Print no notes, warnings or progress");
  command.flag("--json", common.json, "Print results as JSON, an object a line");
  command.option(is_free("-h") ? "-h,--help" : "--help", "", {}, "Show this help");
}

int run_command(const Command& program, const CommonOptions& common, std::span<const std::string> words,
                std::string_view version) {
  prepare_process();
  try {
    return dispatch(program, common, words, version);
  } catch (const ClosedPipe&) {
    erase_progress();
    return 0;
  }
}

}  // namespace psidx::cli
