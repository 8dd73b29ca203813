#include "reading_options.hpp"

#include <initializer_list>

namespace psidx::cli {
namespace {

/// Declares `--NAME` and `--no-NAME`. The last one given holds.
void declare_switch(Command& command, const std::string& name, std::optional<bool>& target, std::string on,
                    std::string off) {
  command.option("--" + name, "", [&target](const std::string&) { target = true; }, std::move(on));
  command.option("--no-" + name, "", [&target](const std::string&) { target = false; }, std::move(off));
}

void declare_format(Command& command, InputOptions& options, std::initializer_list<std::string_view> names) {
  std::vector<std::pair<std::string, InputFormat>> formats;
  for (const std::string_view name : names) formats.emplace_back(name, parse_input_format(name));
  Option& format = command.choice("--format", options.format, formats,
                                  "How files divide into records (default: auto, by content)");
  format.set = [&options, choose = std::move(format.set)](const std::string& typed) {
    choose(typed);
    options.redetect_format = true;
  };
  command.option("--encoding", "NAME", store(options.encoding), "Convert from this encoding to UTF-8");
}

void declare_fields(Command& command, InputOptions& options) {
  command.option(
      "--field", "PATH", store(options.fields),
      "The JSON field or the column that holds the text, such as body, a.b or a[].b; may be repeated "
      "(default: text)");
  command.option("--id-field", "PATH", store(options.id_field), "Name each record by this field or column");
  command.option("--keep", "PATH", store(options.keep),
                 "Store this field or column beside each record, unsearched; may be repeated");
}

void declare_file_choice(Command& command, InputOptions& options) {
  command.option(
      "--include", "GLOB", [&options](const std::string& glob) { options.paths.include(glob); },
      "Take only the files that match; may be repeated");
  command.option(
      "--exclude", "GLOB", [&options](const std::string& glob) { options.paths.exclude(glob); },
      "Leave out the files and folders that match; may be repeated");
  declare_switch(command, "hidden", options.hidden, "Take a folder's hidden files too",
                 "Leave them out (default)");
  declare_switch(command, "gitignore", options.gitignore,
                 "Leave out what git ignores, even sequences and data sets", "Take what git ignores");
  declare_switch(command, "follow", options.follow, "Follow a folder's links",
                 "Follow none, even to sequences and data sets");
  declare_switch(command, "skip-bad", options.skip_bad,
                 "Leave out each file or row that cannot be read, with a warning",
                 "Stop at the first (default)");
}

}  // namespace

void declare_reading(Command& command, BuildOptions& options) {
  declare_format(
      command, options.input,
      {"auto", "fasta", "fastq", "text", "bytes", "lines", "jsonl", "csv", "tsv", "genbank", "embl", "2bit"});
  declare_fields(command, options.input);
  declare_file_choice(command, options.input);
  declare_switch(command, "prefix-names", options.input.prefix_names,
                 "Put FILESTEM# before each sequence's name", "Keep the names as they are (default)");
  declare_switch(command, "ungap", options.input.ungap, "Drop the gaps - . and ~ from sequences",
                 "Keep them, so that no match crosses one");
  command.choice("--alphabet", options.alphabet, {{"dna", Content::dna}, {"protein", Content::protein}},
                 "What sequences are (default: by their letters)");
}

void declare_text_reading(Command& command, InputOptions& options) {
  declare_format(command, options, {"auto", "text", "bytes", "lines", "jsonl", "csv", "tsv"});
  declare_fields(command, options);
  declare_file_choice(command, options);
}

}  // namespace psidx::cli
