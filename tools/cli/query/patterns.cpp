#include "query/patterns.hpp"

#include "psidx/error.hpp"

namespace psidx::cli {
namespace {

/// Throws ArgumentError for `--circular NAME`, which lacks its `=`.
void refuse_circles_as_patterns(const Index& index, std::span<const std::string> typed) {
  for (const std::string& word : typed) {
    if (!index.find_record(word.substr(0, word.find(',')))) continue;
    throw ArgumentError("'" + word + "' names a record, but stands as a pattern; write --circular=" + word +
                        ", or to search for it, give it in a file with -f");
  }
}

}  // namespace

void Patterns::declare(Command& command, const service::Declaration& query) {
  noun_ = query.pattern_noun;
  file_options_.pairs = query.takes_pairs;
  if (query.takes_pairs) {
    command.operands(noun_, typed_, "The forward and the reverse primer, each from 5' to 3'");
    command.option("-f,--file", "FILE", store(files_),
                   "Read pairs from a table, or from rows or FASTA named X_F and X_R; - is standard input");
  } else {
    command.operands(noun_, typed_, "What to search for; put -- before one that starts with a dash");
    command.option(
        "-f,--file", "FILE", store(files_),
        "Read them from FILE: one a line, a table, JSON Lines, FASTA or FASTQ; - is standard input");
    command.flag("--full-labels", file_options_.full_labels, "Label FASTA and FASTQ by their whole headers");
    command.flag("--lines", file_options_.lines,
                 "Take each line of FILE whole, whatever the file looks like");
    command.flag("--escapes", file_options_.escapes,
                 R"(Read \t, \n, \r, \\ and \xNN in them as those bytes)");
  }
  command.option("--column", "NAME|N", store(file_options_.columns),
                 "FILE is a table, and this column holds them; it may be repeated");
  command.option("--field", "NAME", store(file_options_.fields),
                 "FILE is JSON Lines, and this field holds them");
  command.option("--label", "NAME|N", store(file_options_.label), "The column or field that labels them");
  command.option("--encoding", "NAME", store(file_options_.encoding),
                 "The encoding of FILE, if it is not UTF-8");
}

void Patterns::complete(service::Request& request) const {
  if (file_options_.escapes) request.set("raw_bytes", true);
}

void Patterns::feed(service::Run& run, const service::Request& request, const service::AnyIndex& index,
                    const Console& console) const {
  const Index* const searched = std::get_if<Index>(&index);
  if (searched != nullptr && request.has("circular", true)) refuse_circles_as_patterns(*searched, typed_);
  refuse_misuse();
  if (!typed_.empty()) feed_typed(run);
  if (files_.empty()) return;
  const Content content = searched == nullptr ? Content::text : searched->content();
  PatternFileOptions options = file_options_;
  options.sequences = content != Content::text;
  options.protein = content == Content::protein;
  options.skip_bad = request.query().rules().skip_bad;
  options.strict = request.query().rules().strict;
  options.qualities = request.query().needs_qualities();
  run.add([&] { return PatternReader::of_files(files_, options, console.notices()); });
}

void Patterns::refuse_misuse() const {
  if (!files_.empty()) return;
  if (typed_.empty()) {
    throw ArgumentError("nothing to search for: give " +
                        (file_options_.pairs ? "two " + noun_ + "s" : "a " + noun_) +
                        ", or -f FILE (-f - for standard input)");
  }
  if (!file_options_.columns.empty()) throw ArgumentError("--column is for a file: give -f FILE");
  if (!file_options_.fields.empty()) throw ArgumentError("--field is for a file: give -f FILE");
  if (!file_options_.label.empty()) throw ArgumentError("--label is for a file: give -f FILE");
}

void Patterns::feed_typed(service::Run& run) const {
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
  run.add({.patterns = std::vector<std::string_view>(meant.begin(), meant.end()),
           .labels = std::vector<std::string_view>(labels.begin(), labels.end())});
}

}  // namespace psidx::cli
