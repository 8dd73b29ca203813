#include "psidx/search/grep.hpp"

#include "grep_printer.hpp"
#include "psidx/error.hpp"
#include "psidx/input/line_reader.hpp"
#include "query.hpp"
#include "workers.hpp"

namespace psidx::cli {
namespace {

struct GrepArguments {
  IndexArgument index;
  std::vector<std::string> operands;
  std::vector<std::string> expressions;
  std::vector<std::string> pattern_files;
  GrepOptions options;
  GrepLayout layout;
  bool count = false;
  bool files_with_match = false;
  bool files_without_match = false;
  bool quiet = false;
  bool is_implied = false;
  std::optional<bool> colour;
  std::optional<std::uint64_t> context;
  std::optional<std::uint64_t> before;
  std::optional<std::uint64_t> after;

  [[nodiscard]] bool has_pattern_operand() const { return expressions.empty() && pattern_files.empty(); }
};

std::vector<std::string> grep_patterns(const GrepArguments& arguments) {
  if (arguments.has_pattern_operand()) {
    if (arguments.operands.empty()) throw ArgumentError("give one PATTERN, or several with -e or -f");
    return {arguments.operands.front()};
  }
  std::vector<std::string> patterns = arguments.expressions;
  for (const std::string& path : arguments.pattern_files) {
    LineReader lines(path, LineFormat::exact);
    while (const auto line = lines.next()) patterns.emplace_back(*line);
  }
  return patterns;
}

GrepOptions grep_options(const GrepArguments& arguments, const Console& console) {
  GrepOptions options = arguments.options;
  options.paths.assign(arguments.operands.begin() + (arguments.has_pattern_operand() ? 1 : 0),
                       arguments.operands.end());
  options.before = arguments.before.value_or(arguments.context.value_or(0));
  options.after = arguments.after.value_or(arguments.context.value_or(0));
  options.threads = console.threads();
  options.finds_matches = arguments.layout.needs_matches() || console.colour() || console.json();
  if (!arguments.quiet) options.on_notice = console.notices();
  return options;
}

/// Returns whether any line matches.
bool find_matches(const Index& index, Index::Patterns patterns, const GrepArguments& arguments,
                  const GrepOptions& options, GrepSink& sink) {
  if (arguments.quiet) return grep_any(index, patterns, options);
  const auto take_path = [&](std::string_view path) { sink.take_file(path, {}); };
  if (arguments.files_with_match) return grep_files(index, patterns, options, take_path) > 0;
  if (arguments.files_without_match) return grep_files_without_match(index, patterns, options, take_path) > 0;
  if (arguments.count) {
    return grep_counts(index, patterns, options,
                       [&](std::string_view path, std::uint64_t lines) { sink.take_file(path, lines); }) > 0;
  }
  return grep(index, patterns, options, [&](const GrepLine& line) { sink.take_line(line); }) > 0;
}

std::string answer_matches(const Index& part, Index::Patterns patterns, const GrepArguments& arguments,
                           const Console& console) {
  GrepRecorder recorder;
  GrepOptions options = grep_options(arguments, console);
  options.finds_matches = true;  // The client may print in colour.
  return recorder.finish(find_matches(part, patterns, arguments, options, recorder));
}

/// As `find_matches`, by the workers.
bool gather_matches(Workers& workers, const Index& index, Index::Patterns patterns,
                    const GrepArguments& arguments, const GrepOptions& options, GrepSink& sink) {
  check_grep(index, patterns, options);
  GrepReplayer replayer(sink, options);
  bool has_match = false;
  workers.send(index, Division::by_shard, patterns);
  workers.receive([&](std::string_view reply) {
    has_match = replayer.replay(reply) || has_match;
    return !(has_match && arguments.quiet);
  });
  return has_match;
}

void run_grep(const GrepArguments& arguments, Console& console) {
  if (arguments.colour && !console.json()) console.set_colour(*arguments.colour);
  const std::vector<std::string> typed = grep_patterns(arguments);
  const std::vector<std::string_view> patterns(typed.begin(), typed.end());
  const GrepOptions options = grep_options(arguments, console);
  const Index index = arguments.index.open(console);
  GrepLayout layout = arguments.layout;
  layout.separates_groups = arguments.context || arguments.before || arguments.after;
  GrepPrinter printer(console, layout);
  const bool has_match =
      console.workers() == nullptr
          ? find_matches(index, patterns, arguments, options, printer)
          : gather_matches(*console.workers(), index, patterns, arguments, options, printer);
  console.set_exit_status(has_match ? 0 : 1);
}

/// For flags of which the last one typed decides.
template <class T, class Value>
Setter sets(T& target, Value value) {
  return [&target, value](const std::string&) { target = value; };
}

void declare_grep_matching(Command& command, GrepArguments& arguments) {
  GrepOptions& options = arguments.options;
  const auto sets_case = [&options](bool ignores, bool is_smart) {
    return [&options, ignores, is_smart](const std::string&) {
      options.ignore_case = ignores;
      options.smart_case = is_smart;
    };
  };
  command.option("-e,--pattern", "PATTERN", store(arguments.expressions),
                 "Match this; may be given many times");
  command.option("-f,--file", "FILE", store(arguments.pattern_files), "Match each line of this file");
  command
      .option("-E,--extended-regexp", "", sets(options.regex, true),
              "Patterns are regular expressions, as in GNU grep and ripgrep")
      .excludes("--fixed-strings");
  command.option("-F,--fixed-strings", "", sets(options.regex, false),
                 "Patterns are fixed strings, even if they look like expressions");
  command.option("-i,--ignore-case", "", sets_case(true, false), "Ignore case, in any script");
  command.option("-S,--smart-case", "", sets_case(false, true), "Ignore case unless a pattern has a capital");
  declare_normalize(command, options.normalize);
  command.flag("-w,--word-regexp", options.whole_words, "Match only whole words");
  command.flag("-x,--line-regexp", options.whole_lines, "Match only whole lines");
  command.flag("-v,--invert-match", options.invert, "Choose the lines that do not match");
  command.option("-m,--max-count", "NUM", store(options.max_count),
                 "Stop each file after NUM matching lines");
  const auto include = [&options](const std::string& glob) { options.globs.include(glob); };
  const auto exclude = [&options](const std::string& glob) { options.globs.exclude(glob); };
  command.option("--include", "GLOB", include, "Search only the files that match; may be repeated");
  command.option("--exclude", "GLOB", exclude, "Skip the files and folders that match; may be repeated");
  command.option("-g,--glob", "GLOB", include, "As --include, or with a leading ! as --exclude");
  command.flag("-r,--recursive", arguments.is_implied, "Always so");
  command.flag("-a,--text", arguments.is_implied, "Always so: no indexed file is taken for binary");
}

void declare_grep_printing(Command& command, GrepArguments& arguments) {
  GrepLayout& layout = arguments.layout;
  command.flag("-o,--only-matching", layout.only_matching, "Print each match, and not its line");
  command.flag("-c,--count", arguments.count, "Print each file's number of matching lines");
  command.flag("-l,--files-with-matches", arguments.files_with_match,
               "Print the files that have a matching line");
  command.flag("-L,--files-without-match", arguments.files_without_match, "Print the files that have none")
      .excludes("--files-with-matches");
  command.flag("-q,--quiet", arguments.quiet, "Print nothing: the exit status tells whether a line matches");
  command
      .option("-C,--context", "N", store(arguments.context),
              "Show N lines on each side of a match; -2 is -C 2")
      .set_by_number();
  command.option("-B,--before-context", "N", store(arguments.before), "Show N lines before a match");
  command.option("-A,--after-context", "N", store(arguments.after), "Show N lines after a match");
  command.option("-H,--with-filename", "", sets(layout.shows_paths, true), "Print paths (the default)");
  command.option("-h,--no-filename", "", sets(layout.shows_paths, false),
                 "Print no paths, and line numbers only with -n");
  command.flag("-n,--line-number", layout.keeps_numbers, "Print line numbers (the default)");
  command.flag("--no-heading", arguments.is_implied, "Always so: each row has its path");
  command.flag("-b,--byte-offset", layout.shows_offsets, "Print how many bytes of the file precede each row");
  command.flag("--column", layout.shows_columns, "Print the first match's column, in bytes from 1");
  command.flag("--vimgrep", layout.repeats_lines, "Print a line for each match, with its column");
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

void declare_grep(Command& command) {
  auto& arguments = command.make<GrepArguments>();
  arguments.index.declare(command);
  command.operands("PATTERN", arguments.operands,
                   "A fixed string, unless -E is given; put -- before one that starts with a dash. Further "
                   "operands, or all with -e or -f, are the files and folders to search");
  declare_grep_matching(command, arguments);
  declare_grep_printing(command, arguments);
  command.describe(
      "Prints path:line:text, as 'grep -H -n' would for the files that were indexed. A pattern that is "
      "evidently an expression needs -E or -F. The exit status is 0 if a line matches, 1 if none does, and 2 "
      "on an error.");
  command.example("psidx grep source.psidx spin_lock_irqsave -C 2",
                  "Show each use, and two lines on each side");
  command.example(R"(psidx grep source.psidx -Eo 'kvm_\w+_ioctl' --include '*.c')",
                  "List what an expression matches in C files");
  command.example("psidx grep mail.psidx -il 'purchase order'",
                  "List the files that hold a phrase, in any case");
  command.runs([&](Console& console) { run_grep(arguments, console); });
  command.answers([&](const Index& part, Index::Patterns patterns, Console& console) {
    return answer_matches(part, patterns, arguments, console);
  });
}

const Subcommand grep_subcommand(Topic::query, "grep",
                                 "Print the lines that hold a string or match an expression", declare_grep);

}  // namespace
}  // namespace psidx::cli
