#include "psidx/search/grep.hpp"

#include "grep_replies.hpp"
#include "psidx/error.hpp"
#include "query.hpp"
#include "workers.hpp"

namespace psidx::cli {
namespace {

struct GrepArguments {
  IndexArgument index;
  std::vector<std::string> operands;
  std::vector<std::string> expressions;
  GrepOptions options;
  bool count = false;
  bool files_only = false;
  bool only_matching = false;
  bool quiet = false;
  bool is_implied = false;
  std::optional<std::uint64_t> context;
  std::optional<std::uint64_t> before;
  std::optional<std::uint64_t> after;
};

/// grep's own output, in grep's own colours.
class GrepPrinter final : public GrepSink {
 public:
  GrepPrinter(Console& console, const GrepArguments& arguments)
      : console_(console),
        out_(console.out()),
        separates_groups_(!console.json() && (arguments.context || arguments.before || arguments.after)),
        only_matching_(arguments.only_matching) {}

  void take_line(const GrepLine& line) override {
    if (std::exchange(has_printed_, true) && separates_groups_ && line.starts_group) {
      print(Colour::cyan, "--");
      out_.append('\n');
    }
    if (!only_matching_) return print_row(line, line.text, line.matches);
    for (const std::string_view& match : line.matches) print_row(line, match, {&match, 1});
  }

  void take_file(std::string_view path, std::optional<std::uint64_t> count) override {
    if (console_.json()) {
      Row row = files_.row(out_);
      row.text(path);
      if (count) row.number(*count);
      row.end();
      return out_.flush_if_full();
    }
    print(Colour::magenta, path);
    if (count) {
      print(Colour::cyan, ":");
      out_.append_number(*count);
    }
    out_.write("\n");
  }

 private:
  void print_row(const GrepLine& line, std::string_view text, std::span<const std::string_view> matches) {
    const std::string_view separator = line.is_match ? ":" : "-";
    if (console_.json()) {
      Row row = lines_.row(out_);
      row.text(line.path).number(line.number).text(text).verbatim(line.is_match ? "true" : "false").end();
    } else if (!out_.is_terminal() && !console_.colour()) {
      out_.append(line.path);
      out_.append(separator.front());
      out_.append_number(line.number);
      out_.append(separator.front());
      out_.write(text);
      out_.append('\n');
    } else {
      print(Colour::magenta, line.path);
      print(Colour::cyan, separator);
      print(Colour::green, std::to_string(line.number));
      print(Colour::cyan, separator);
      const char* next = text.data();
      for (const std::string_view match : matches) {
        out_.write_text({next, match.data()});
        print(Colour::red, match);
        next = match.data() + match.size();
      }
      out_.write_text({next, text.data() + text.size()});
      out_.append('\n');
    }
    out_.flush_if_full();
  }

  void print(Colour colour, std::string_view text) {
    if (!console_.colour()) return out_.write_text(text);
    Buffer shown;
    append_for_terminal(shown, text);
    out_.append(console_.paint(colour, shown.view()));
  }

  Console& console_;
  Output& out_;
  const Table lines_{true, {"path", "line", "text", "match"}};
  const Table files_{true, {"path", "count"}};
  bool separates_groups_;
  bool only_matching_;
  bool has_printed_ = false;
};

GrepOptions grep_options(const GrepArguments& arguments, const Console& console) {
  GrepOptions options = arguments.options;
  options.before = arguments.before.value_or(arguments.context.value_or(0));
  options.after = arguments.after.value_or(arguments.context.value_or(0));
  options.threads = console.threads();
  options.finds_matches = arguments.only_matching || console.colour();
  if (!arguments.quiet) options.on_notice = console.notices();
  return options;
}

/// Returns whether any line matches.
bool find_matches(const Index& index, Index::Patterns patterns, const GrepArguments& arguments,
                  const GrepOptions& options, GrepSink& sink) {
  if (arguments.quiet) return grep_any(index, patterns, options);
  if (arguments.files_only) {
    return grep_files(index, patterns, options, [&](std::string_view path) { sink.take_file(path, {}); }) > 0;
  }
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
  if (options.on_notice) options.on_notice = recorder.notices();
  return recorder.finish(find_matches(part, patterns, arguments, options, recorder));
}

/// As `find_matches`, by the workers.
bool gather_matches(Workers& workers, const Index& index, Index::Patterns patterns,
                    const GrepArguments& arguments, const GrepOptions& options, GrepSink& sink) {
  GrepReplayer replayer(sink, options);
  bool has_match = false;
  workers.send(index, Division::by_shard, patterns);
  workers.receive([&](std::string_view reply) {
    has_match = replayer.replay(reply) || has_match;
    return !(has_match && arguments.quiet);
  });
  if (!has_match) explain_no_match(index, patterns, options);
  return has_match;
}

void run_grep(const GrepArguments& arguments, Console& console) {
  if (arguments.operands.size() != (arguments.expressions.empty() ? 1 : 0)) {
    throw ArgumentError("give one PATTERN, in quotes if it has spaces, or each of several after -e");
  }
  const auto& typed = arguments.expressions.empty() ? arguments.operands : arguments.expressions;
  const std::vector<std::string_view> patterns(typed.begin(), typed.end());
  const GrepOptions options = grep_options(arguments, console);
  const Index index = arguments.index.open(console);
  GrepPrinter printer(console, arguments);
  const bool has_match =
      console.workers() == nullptr
          ? find_matches(index, patterns, arguments, options, printer)
          : gather_matches(*console.workers(), index, patterns, arguments, options, printer);
  console.set_exit_status(has_match ? 0 : 1);
}

void declare_grep(Command& command) {
  auto& arguments = command.make<GrepArguments>();
  GrepOptions& options = arguments.options;
  const auto add_glob = [&options](bool excludes) {
    return [&options, excludes](const std::string& glob) { options.globs.push_back({glob, excludes}); };
  };
  arguments.index.declare(command);
  command.operands("PATTERN", arguments.operands,
                   "A fixed string, unless -E is given; put -- before one that starts with a dash");
  command.option("-e,--pattern", "PATTERN", store(arguments.expressions),
                 "Match this; may be given many times");
  command.flag("-E,--extended-regexp", options.regex, "Patterns are regular expressions, in RE2's syntax")
      .excludes("--fixed-strings");
  command.flag("-F,--fixed-strings", arguments.is_implied, "Patterns are fixed strings (the default)");
  command.flag("-i,--ignore-case", options.ignore_case, "Ignore case, in any script");
  command.flag("--normalize", options.normalize, "Match both of Unicode's normal forms, NFC and NFD");
  command.flag("-w,--word-regexp", options.whole_words, "Match only whole words");
  command.flag("-x,--line-regexp", options.whole_lines, "Match only whole lines");
  command.option("-m,--max-count", "NUM", store(options.max_count),
                 "Stop each file after NUM matching lines");
  command.option("--include", "GLOB", add_glob(false),
                 "Search only files whose names match; may be repeated");
  command.option("--exclude", "GLOB", add_glob(true), "Skip files whose names match; may be repeated");
  command.flag("-o,--only-matching", arguments.only_matching, "Print each match, and not its line");
  command.flag("-c,--count", arguments.count, "Print each file's number of matching lines");
  command.flag("-l,--files-with-matches", arguments.files_only, "Print the files that have a matching line");
  command.flag("-q,--quiet", arguments.quiet, "Print nothing: the exit status tells whether a line matches");
  command.option("-C,--context", "N", store(arguments.context), "Show N lines on each side of a match");
  command.option("-B,--before-context", "N", store(arguments.before), "Show N lines before a match");
  command.option("-A,--after-context", "N", store(arguments.after), "Show N lines after a match");
  command.flag("-H,--with-filename", arguments.is_implied, "Always so");
  command.flag("-n,--line-number", arguments.is_implied, "Always so");
  command.describe(
      "Prints path:line:text, as 'grep -H -n' would for the files that were indexed. No file is taken for "
      "binary. The exit status is 0 if a line matches, 1 if none does, and 2 on an error.");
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
