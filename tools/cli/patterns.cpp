#include "patterns.hpp"

#include "psidx/error.hpp"
#include "query.hpp"

namespace psidx::cli {

void Patterns::declare(Command& command, const std::string& noun) {
  noun_ = noun;
  command.operands(noun, typed_, "What to search for; put -- before one that starts with a dash");
  command.option("-f,--file", "FILE", store(files_),
                 "Read them from FILE: one a line, a table, JSON Lines, FASTA or FASTQ; - is standard input");
  command.flag("--full-labels", file_options_.full_labels, "Label FASTA and FASTQ by their whole headers");
  command.flag("--lines", file_options_.lines, "Take each line of FILE whole, whatever the file looks like");
  command.flag("--escapes", file_options_.escapes, R"(Read \t, \n, \r, \\ and \xNN in them as those bytes)");
  declare_reading(command);
}

void Patterns::declare_pairs(Command& command) {
  noun_ = "PRIMER";
  file_options_.pairs = true;
  command.operands(noun_, typed_, "The forward and the reverse primer, each from 5' to 3'");
  command.option("-f,--file", "FILE", store(files_),
                 "Read pairs from a table, or from rows or FASTA named X_F and X_R; - is standard input");
  declare_reading(command);
}

void Patterns::declare_reading(Command& command) {
  command.option("--column", "NAME|N", store(file_options_.columns),
                 "FILE is a table, and this column holds them; it may be repeated");
  command.option("--field", "NAME", store(file_options_.fields),
                 "FILE is JSON Lines, and this field holds them");
  command.option("--label", "NAME|N", store(file_options_.label), "The column or field that labels them");
  command.option("--encoding", "NAME", store(file_options_.encoding),
                 "The encoding of FILE, if it is not UTF-8");
  command.flag("--skip-bad", file_options_.skip_bad, "Leave out those that cannot be read, and count them");
  command.flag("--strict", file_options_.strict, "Make each warning about them an error");
}

void Patterns::for_each_batch(const Index& index, const SearchOptions& options, const Console& console,
                              const Relay& relay) const {
  with_checker(
      index, options, console,
      [&](PatternChecker& checker, Strings labels, Strings patterns) {
        relay.pass(checker, labels, patterns);
      },
      [&](PatternChecker& checker, PatternReader& reader) { relay.pass(checker, reader); });
}

void Patterns::for_each_batch(const Console& console, const BatchHandler& take) const {
  read(Content::text, console, take, [&](PatternReader& reader) {
    while (reader.next()) take(reader.labels(), reader.patterns());
  });
}

void Patterns::with_checker(const Index& index, SearchOptions options, const Console& console,
                            const std::function<void(PatternChecker&, Strings, Strings)>& take_typed,
                            const std::function<void(PatternChecker&, PatternReader&)>& take_files) const {
  options.strict = file_options_.strict;
  options.on_notice = console.notices();
  options.skip_bad = file_options_.skip_bad;
  options.raw_bytes = file_options_.escapes;
  refuse_circles_as_patterns(index, options.circular, typed_);
  PatternChecker checker(index, options);
  try {
    read(
        index.content(), console,
        [&](Strings labels, Strings patterns) { take_typed(checker, labels, patterns); },
        [&](PatternReader& reader) { take_files(checker, reader); });
  } catch (...) {
    checker.report();  // It bears on the rows that were printed, also when `head` has had enough.
    throw;
  }
  checker.report();
}

void Patterns::read(Content content, const Console& console, const BatchHandler& take_typed,
                    const std::function<void(PatternReader&)>& take_files) const {
  if (typed_.empty() && files_.empty()) {
    throw ArgumentError("nothing to search for: give " +
                        (file_options_.pairs ? "two " + noun_ + "s" : "a " + noun_) +
                        ", or -f FILE (-f - for standard input)");
  }
  for (const std::string option : {"--column", "--field", "--label"}) {
    if (files_.empty() && console.was_given(option))
      throw ArgumentError(option + " is for a file: give -f FILE");
  }
  if (!typed_.empty()) hand_over_typed(take_typed);
  if (files_.empty()) return;
  PatternFileOptions options = file_options_;
  options.sequences = content != Content::text;
  options.protein = content == Content::protein;
  PatternReader reader = PatternReader::of_files(files_, options, console.notices());
  take_files(reader);
}

void Patterns::hand_over_typed(const BatchHandler& take) const {
  if (file_options_.pairs && typed_.size() != 2) {
    throw ArgumentError("give two primers, the forward and the reverse; -f FILE takes several pairs");
  }
  std::vector<std::string> meant;
  for (const std::string& typed : typed_) {
    if (typed.empty() || (file_options_.pairs && typed == blank_pattern)) {
      throw ArgumentError(noun_ + " " + std::to_string(meant.size() + 1) +
                          " is empty, and so would match everywhere");
    }
    meant.push_back(file_options_.escapes ? unescape(typed) : typed);
  }
  const auto labels = file_options_.pairs ? std::vector(2, typed_[0] + '/' + typed_[1]) : typed_;
  take(std::vector<std::string_view>(labels.begin(), labels.end()),
       std::vector<std::string_view>(meant.begin(), meant.end()));
}

}  // namespace psidx::cli
