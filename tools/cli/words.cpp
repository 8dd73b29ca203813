#include <fmt/format.h>

#include <filesystem>
#include <utility>

#include "psidx/error.hpp"
#include "psidx/words/word_index.hpp"
#include "query/query_command.hpp"
#include "reading_options.hpp"

namespace psidx::cli {
namespace {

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

struct WordsExtractArguments {
  IndexArgument index;
  std::vector<std::string> names;
  bool all = false;
};

void extract_records(const WordsExtractArguments& arguments, Console& console) {
  if (arguments.all != arguments.names.empty()) {
    throw ArgumentError(arguments.all ? "--all takes no records; give one or the other"
                                      : "nothing to extract: give a RECORD or --all");
  }
  const auto index = std::get<WordIndex>(arguments.index.open(console));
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
  arguments.index.declare(command, true);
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
  for (const service::QueryType& type : service::QueryType::all()) {
    if (type.group == service::QueryType::Group::words)
      declare_query(command.subcommand(std::string(type.name), std::string(type.summary)), type);
  }
  declare_words_extract(command.subcommand("extract", "Print whole records"));
}

const Subcommand words_subcommand(Topic::other, "words", "Index and search text by words and phrases",
                                  declare_words);

}  // namespace
}  // namespace psidx::cli
