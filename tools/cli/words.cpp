#include <fmt/format.h>

#include <filesystem>

#include "hit_rows.hpp"
#include "patterns.hpp"
#include "psidx/error.hpp"
#include "psidx/words/word_index.hpp"
#include "query.hpp"
#include "reading_options.hpp"
#include "verify_option.hpp"

namespace psidx::cli {
namespace {

/// The INDEX operand, and --verify.
class WordIndexArgument {
 public:
  void declare(Command& command) {
    command.operand("INDEX", path_, "A file that 'psidx words build' wrote");
    declare_verify_option(command, opening_);
  }

  /// The same, and --no-normalize.
  void declare_for_search(Command& command) {
    declare(command);
    declare_normalize(command, normalize_);
  }

  const std::string& path() const { return path_; }

  WordIndex open() const { return WordIndex::open(path_, opening_).normalizing(normalize_); }

 private:
  std::string path_;
  OpenOptions opening_;
  bool normalize_ = true;
};

struct WordsBuildArguments {
  std::vector<std::string> inputs;
  std::string output;
  WordBuildOptions options;
};

void build_words(WordsBuildArguments& arguments, Console& console) {
  arguments.options.on_notice = console.notices();
  const WordIndexInfo info = WordIndex::build(arguments.inputs, arguments.output, arguments.options).info();
  const std::uint64_t bytes = std::filesystem::file_size(arguments.output);
  console.note(fmt::format("{}: {} record{}, {} word{} ({} distinct), {} bytes for {} of text",
                           arguments.output, info.records, info.records == 1 ? "" : "s", info.words,
                           info.words == 1 ? "" : "s", info.distinct_words, bytes, info.text_bytes));
  if (!console.json()) return;
  const Table table(true, {"index", "records", "words", "distinct_words", "text_bytes", "bytes"});
  Row row = table.row(console.out());
  row.text(arguments.output).number(info.records).number(info.words).number(info.distinct_words);
  row.number(info.text_bytes).number(bytes).end();
}

void declare_words_build(Command& command) {
  auto& arguments = command.make<WordsBuildArguments>();
  command.operands("INPUT", arguments.inputs, "Files, folders, or - for standard input; compressed or not")
      .required();
  command.option("-o,--output", "OUT", store(arguments.output), "The word index to write").required();
  declare_text_reading(command, arguments.options.input);
  command.flag("--force", arguments.options.force,
               "Let the output replace a file of another kind, or a read-only one");
  command.example("psidx words build books/ -o books.words", "Index a folder, a record for each file");
  command.example("psidx words build posts.jsonl.zst --field body -o posts.words", "A record for each line");
  command.runs([&](Console& console) { build_words(arguments, console); });
}

struct WordsCountArguments {
  WordIndexArgument index;
  Patterns phrases;
};

void count_phrases(const WordsCountArguments& arguments, Console& console) {
  const WordIndex index = arguments.index.open();
  const Table table(console.json(), {"label", "count"});
  arguments.phrases.for_each_batch(console, [&](Patterns::Strings labels, Patterns::Strings phrases) {
    const std::vector<std::uint64_t> counts = index.count_many(phrases, console.threads());
    for (std::size_t i = 0; i < labels.size(); ++i)
      table.row(console.out()).text(labels[i]).number(counts[i]).end();
    console.out().flush_if_full();
  });
}

void declare_words_count(Command& command) {
  auto& arguments = command.make<WordsCountArguments>();
  arguments.index.declare_for_search(command);
  arguments.phrases.declare(command, "PHRASE");
  command.describe("Prints each phrase and its count, in the order given. An unknown word counts 0.");
  command.example("psidx words count books.words 'white whale' ahab", "Count a phrase and a word");
  command.runs([&](Console& console) { count_phrases(arguments, console); });
}

struct WordsLocateArguments {
  WordIndexArgument index;
  Patterns phrases;
  PhraseOptions options;
  std::optional<std::uint64_t> context;
  std::optional<std::uint64_t> before;
  std::optional<std::uint64_t> after;
};

void print_phrase_hits(std::string_view label, std::span<const PhraseHit> found, bool with_text,
                       HitRows& rows) {
  std::vector<Hit> hits;
  std::vector<ContextView> contexts;
  for (const PhraseHit& hit : found) {
    hits.push_back({.record = hit.position.record, .start = hit.start, .end = hit.end});
    if (with_text) contexts.push_back({hit.left, hit.match, hit.right});
  }
  rows.print({&label, 1}, {hits, contexts});
}

void locate_phrases(const WordsLocateArguments& arguments, Console& console) {
  PhraseOptions options = arguments.options;
  options.with_text = arguments.context || arguments.before || arguments.after;
  options.words_before = arguments.before.value_or(arguments.context.value_or(0));
  options.words_after = arguments.after.value_or(arguments.context.value_or(0));
  options.threads = console.threads();
  const WordIndex index = arguments.index.open();
  HitRows rows(console, index.record_count(), [&](std::uint64_t record) { return index.name(record); });
  std::uint64_t phrases_cut = 0;
  arguments.phrases.for_each_batch(console, [&](Patterns::Strings labels, Patterns::Strings phrases) {
    for (std::size_t i = 0; i < phrases.size(); ++i) {
      const auto print = [&](std::span<const PhraseHit> hits) {
        print_phrase_hits(labels[i], hits, options.with_text, rows);
      };
      if (index.locate(phrases[i], options, print)) ++phrases_cut;
    }
  });
  console.out().flush();
  note_more_hits(console, phrases_cut, options.max_hits);
}

void declare_words_locate(Command& command) {
  auto& arguments = command.make<WordsLocateArguments>();
  arguments.index.declare_for_search(command);
  arguments.phrases.declare(command, "PHRASE");
  command.option("-C,--context", "WORDS", store(arguments.context),
                 "Show so many words on each side of a hit");
  command.option("-B,--before-context", "WORDS", store(arguments.before), "Show so many words before");
  command.option("-A,--after-context", "WORDS", store(arguments.after), "Show so many words after");
  command.option("--max-hits", "N", store(arguments.options.max_hits),
                 "Print only the first N hits of each phrase");
  command.describe(
      "Prints the columns of 'psidx locate': record, start, end, phrase, 0 and a dot. Offsets count bytes, "
      "from "
      "the start of the first word to the end of the last. Context adds the columns left, match and right.");
  command.example("psidx words locate books.words 'white whale' -C 5",
                  "Show each hit with five words on each side");
  command.runs([&](Console& console) { locate_phrases(arguments, console); });
}

struct WordsFindArguments {
  WordIndexArgument index;
  std::vector<std::string> terms;
  std::vector<std::string> any;
  std::vector<std::string> none;
};

void find_records(const WordsFindArguments& arguments, Console& console) {
  const WordIndex index = arguments.index.open();
  const Table table(console.json(), {"record"});
  const auto views = [](const std::vector<std::string>& terms) {
    return std::vector<std::string_view>(terms.begin(), terms.end());
  };
  for (const std::uint64_t record :
       index.records_with(views(arguments.terms), views(arguments.any), views(arguments.none))) {
    table.row(console.out()).text(index.name(record)).end();
    console.out().flush_if_full();
  }
}

void declare_words_find(Command& command) {
  auto& arguments = command.make<WordsFindArguments>();
  arguments.index.declare_for_search(command);
  command.operands("WORD", arguments.terms, "A word, or a phrase in quotes");
  command.option("--any", "WORD", store(arguments.any), "A record must hold one of these; may be repeated");
  command.option("--not", "WORD", store(arguments.none), "A record must not hold this; may be repeated");
  command.describe("Prints the names of the records that hold every WORD, anywhere and in any order.");
  command.example("psidx words find books.words harpoon 'white whale'", "List the books that have both");
  command.example("psidx words find books.words --any whale --any shark --not Ahab",
                  "List those with either word, and without the third");
  command.runs([&](Console& console) { find_records(arguments, console); });
}

struct WordsExtractArguments {
  WordIndexArgument index;
  std::vector<std::string> names;
  bool all = false;
};

void extract_records(const WordsExtractArguments& arguments, Console& console) {
  if (arguments.all != arguments.names.empty()) {
    throw ArgumentError(arguments.all ? "--all takes no records; give one or the other"
                                      : "nothing to extract: give a RECORD or --all");
  }
  const WordIndex index = arguments.index.open();
  std::vector<std::uint64_t> records;
  for (const std::string& name : arguments.names) {
    const std::optional<std::uint64_t> record = index.find_record(name);
    if (!record)
      throw ArgumentError(fmt::format("{}: no record is named '{}'", arguments.index.path(), name));
    records.push_back(*record);
  }

  const Table table(true, {"record", "text"});
  std::string text;
  const auto write = [&](std::uint64_t record, std::string_view piece, bool is_last) {
    if (!console.json()) {
      console.out().write_text(piece);
      if (is_last && (records.size() > 1 || index.is_line(record))) console.out().write("\n");
      return;
    }
    text += piece;
    if (!is_last) return;
    table.row(console.out()).text(index.name(record)).text(std::exchange(text, {})).end();
    console.out().flush_if_full();
  };
  if (arguments.all) index.extract_many(0, index.record_count(), write, console.threads());
  for (const std::uint64_t record : records) index.extract_many(record, 1, write, console.threads());
}

void declare_words_extract(Command& command) {
  auto& arguments = command.make<WordsExtractArguments>();
  arguments.index.declare(command);
  command.operands("RECORD", arguments.names, "A record's name, as find and locate print it");
  command.flag("--all", arguments.all, "Write every record");
  command.describe(
      "Writes records byte for byte. Those that were lines, and each of several named ones, end in a "
      "newline.");
  command.example("psidx words extract books.words books/moby-dick.txt", "Get a file back");
  command.runs([&](Console& console) { extract_records(arguments, console); });
}

void declare_words(Command& command) {
  command.describe(
      "A word index finds whole words and phrases, and gives the text back, from a file of about half the "
      "text's size. A word is a longest run of letters and digits, or one letter of a script without spaces, "
      "such as Chinese. A phrase is consecutive words of one record, whatever stands between them, ignoring "
      "case.");
  command.example("psidx words build books/ -o books.words", "Index a folder");
  command.example("psidx words locate books.words 'white whale' -C 5", "Find a phrase, with context");
  declare_words_build(command.subcommand("build", "Index the words of text"));
  declare_words_count(command.subcommand("count", "Count the occurrences of phrases"));
  declare_words_locate(command.subcommand("locate", "List where phrases occur, with context"));
  declare_words_find(command.subcommand("find", "List the records that hold every word"));
  declare_words_extract(command.subcommand("extract", "Print whole records"));
}

const Subcommand words_subcommand(Topic::other, "words", "Index and search text by words and phrases",
                                  declare_words);

}  // namespace
}  // namespace psidx::cli
