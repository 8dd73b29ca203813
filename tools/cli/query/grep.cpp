// The query `grep`, with GNU grep's operands, layout and exit status.

#include "psidx/input/line_reader.hpp"
#include "query/grep_printer.hpp"
#include "query/query_command.hpp"

namespace psidx::cli {
namespace {

struct GrepArguments {
  QueryCommand query;
  std::vector<std::string> operands;
  std::vector<std::string> pattern_files;
  GrepLayout layout;
  bool quiet = false;
  bool is_implied = false;
  std::optional<bool> colour;
};

void set_patterns_and_paths(service::Request& request, const GrepArguments& arguments) {
  auto operand = arguments.operands.begin();
  if (!request.has("pattern") && arguments.pattern_files.empty()) {
    if (arguments.operands.empty()) throw ArgumentError("give one PATTERN, or several with -e or -f");
    request.set("pattern", *operand++);
  }
  for (const std::string& path : arguments.pattern_files) {
    LineReader lines(path, LineFormat::exact);
    while (const auto line = lines.next()) request.set("pattern", std::string(*line));
  }
  for (; operand != arguments.operands.end(); ++operand) request.set("paths", *operand);
}

void run_grep(GrepArguments& arguments, Console& console) {
  service::Request& request = arguments.query.request();
  set_patterns_and_paths(request, arguments);
  service::RunOptions options = run_options(console);
  if (arguments.quiet) {
    request.set("any", true);
    options.limit = 0;
    options.environment.on_notice = {};
  }
  GrepLayout& layout = arguments.layout;
  layout.only_matching = request.has("only_matching");
  layout.shows_columns = layout.shows_columns || request.has("vimgrep");
  if (!console.json()) {
    if (arguments.colour) console.set_colour(*arguments.colour);
    request.set("matches", layout.shows_columns || console.colour());
    request.set("groups", request.has("context") || request.has("before") || request.has("after"));
  }
  GrepPrinter printer(console, layout);
  const service::Outcome outcome = arguments.query.run(console, printer, options);
  console.set_exit_status(outcome.has_more || outcome.totals.front() > 0 ? 0 : 1);
}

void declare_grep_layout(Command& command, GrepArguments& arguments) {
  GrepLayout& layout = arguments.layout;
  const auto shows_paths = [&layout](bool shows) {
    return [&layout, shows](const std::string&) { layout.shows_paths = shows; };
  };
  command.flag("-q,--quiet", arguments.quiet, "Print nothing: the exit status tells whether a line matches");
  command.option("-H,--with-filename", "", shows_paths(true), "Print paths (the default)");
  command.option("-h,--no-filename", "", shows_paths(false), "Print no paths, and line numbers only with -n");
  command.flag("-n,--line-number", layout.keeps_numbers, "Print line numbers (the default)");
  command.flag("--no-heading", arguments.is_implied, "Always so: each row has its path");
  command.flag("--column", layout.shows_columns, "Print the first match's column, in bytes from 1");
  command.flag("-Z,--null", layout.ends_paths_in_nul, "End each path with a NUL byte");
  const auto set_colour = [&arguments](const std::string& when) {
    if (!when.empty() && when != "auto" && when != "always" && when != "never") {
      throw ArgumentError("'" + when + "' is not one of auto|always|never");
    }
    arguments.colour = when.empty() || when == "auto" ? std::nullopt : std::optional(when == "always");
  };
  command
      .option("--color", "auto|always|never", set_colour,
              "When to colour the output (default: on a terminal)")
      .optional_value();
}

void declare_grep(Command& command, const service::QueryType& type) {
  auto& arguments = command.make<GrepArguments>();
  arguments.query.declare(command, type);
  command.operands("PATTERN", arguments.operands,
                   "A fixed string, unless -E is given; put -- before one that starts with a dash. Further "
                   "operands, or all with -e or -f, are the files and folders to search");
  command.option("-f,--file", "FILE", store(arguments.pattern_files), "Match each line of this file");
  command.flag("-r,--recursive", arguments.is_implied, "Always so");
  command.flag("-a,--text", arguments.is_implied, "Always so: no indexed file is taken for binary");
  command.option_named("--context").set_by_number();
  declare_grep_layout(command, arguments);
  command.runs([&](Console& console) { run_grep(arguments, console); });
}

const QueryAdapter grep_adapter("grep", declare_grep);

}  // namespace
}  // namespace psidx::cli
