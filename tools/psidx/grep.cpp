#include "psidx/search/grep.hpp"

#include "psidx/error.hpp"
#include "query.hpp"

namespace psidx::cli {
namespace {

struct GrepArguments {
  IndexArgument index;
  std::vector<std::string> operands;
  std::vector<std::string> expressions;
  bool ignore_case = false;
  bool count = false;
  bool files_only = false;
  bool quiet = false;
  bool is_implied = false;
  std::optional<std::uint64_t> context;
  std::optional<std::uint64_t> before;
  std::optional<std::uint64_t> after;
};

/// grep's own output, in grep's own colours.
class GrepPrinter {
 public:
  GrepPrinter(Console& console, bool separates_groups)
      : console_(console), out_(console.out()), separates_groups_(separates_groups) {}

  void print_line(const GrepLine& line) {
    if (console_.json()) {
      lines_.row(out_)
          .text(line.path)
          .number(line.number)
          .text(line.text)
          .verbatim(line.is_match ? "true" : "false")
          .end();
      return out_.flush_if_full();
    }
    if (std::exchange(has_printed_, true) && separates_groups_ && line.starts_group) {
      print(Colour::cyan, "--");
      out_.append('\n');
    }
    const std::string_view separator = line.is_match ? ":" : "-";
    print(Colour::magenta, line.path);
    print(Colour::cyan, separator);
    print(Colour::green, std::to_string(line.number));
    print(Colour::cyan, separator);
    const char* next = line.text.data();
    for (const std::string_view match : console_.colour() ? line.matches : line.matches.first(0)) {
      out_.write_text({next, match.data()});
      print(Colour::red, match);
      next = match.data() + match.size();
    }
    out_.write_text({next, line.text.data() + line.text.size()});
    out_.write("\n");
  }

  void print_file(std::string_view path, std::optional<std::uint64_t> count) {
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
  bool has_printed_ = false;
};

/// Returns whether any line matches.
bool run_grep(const GrepArguments& arguments, Console& console) {
  if (arguments.operands.size() != (arguments.expressions.empty() ? 1 : 0)) {
    throw ArgumentError("give one PATTERN, in quotes if it has spaces, or each of several after -e");
  }
  const auto& typed = arguments.expressions.empty() ? arguments.operands : arguments.expressions;
  const std::vector<std::string_view> patterns(typed.begin(), typed.end());
  const std::uint64_t both = arguments.context.value_or(0);
  const GrepOptions options{.ignore_case = arguments.ignore_case,
                            .before = arguments.before.value_or(both),
                            .after = arguments.after.value_or(both),
                            .threads = console.threads()};
  const Index index = arguments.index.open();
  if (arguments.quiet) return grep_any(index, patterns, options);

  GrepPrinter printer(console, arguments.context || arguments.before || arguments.after);
  if (arguments.files_only) {
    return grep_files(index, patterns, options,
                      [&](std::string_view path) { printer.print_file(path, {}); }) > 0;
  }
  if (arguments.count) {
    return grep_counts(index, patterns, options, [&](std::string_view path, std::uint64_t lines) {
             printer.print_file(path, lines);
           }) > 0;
  }
  return grep(index, patterns, options, [&](const GrepLine& line) { printer.print_line(line); }) > 0;
}

void declare_grep(Command& command) {
  auto& arguments = command.make<GrepArguments>();
  arguments.index.declare(command);
  command.operands("PATTERN", arguments.operands,
                   "A fixed string; put -- before one that starts with a dash");
  command.option("-e,--pattern", "PATTERN", store(arguments.expressions),
                 "Match this; may be given many times");
  command.flag("-i,--ignore-case", arguments.ignore_case, "Ignore ASCII case");
  command.flag("-c,--count", arguments.count, "Print each file's number of matching lines");
  command.flag("-l,--files-with-matches", arguments.files_only, "Print the files that have a matching line");
  command.flag("-q,--quiet", arguments.quiet, "Print nothing: the exit status tells whether a line matches");
  command.option("-C,--context", "N", store(arguments.context), "Show N lines on each side of a match");
  command.option("-B,--before-context", "N", store(arguments.before), "Show N lines before a match");
  command.option("-A,--after-context", "N", store(arguments.after), "Show N lines after a match");
  command.flag("-F,--fixed-strings", arguments.is_implied, "Always so");
  command.flag("-H,--with-filename", arguments.is_implied, "Always so");
  command.flag("-n,--line-number", arguments.is_implied, "Always so");
  command.describe(
      "Prints path:line:text, as 'grep -F -H -n' would for the files that were indexed. No file is taken for "
      "binary. The exit status is 0 if a line matches, 1 if none does, and 2 on an error.");
  command.example("psidx grep source.psidx spin_lock_irqsave -C 2",
                  "Show each use, and two lines on each side");
  command.example("psidx grep mail.psidx -il 'purchase order'",
                  "List the files that hold a phrase, in any case");
  command.runs([&](Console& console) { console.set_exit_status(run_grep(arguments, console) ? 0 : 1); });
}

const Subcommand grep_subcommand(Topic::query, "grep", "Print the lines that hold a string", declare_grep);

}  // namespace
}  // namespace psidx::cli
