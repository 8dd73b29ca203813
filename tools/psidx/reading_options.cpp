#include "reading_options.hpp"

namespace psidx::cli {
namespace {

void declare_formats_and_files(Command& command, InputOptions& options,
                               std::initializer_list<std::string_view> formats, std::string format_help) {
  std::vector<std::pair<std::string, InputFormat>> choices;
  for (const std::string_view name : formats) choices.emplace_back(name, parse_input_format(name));
  command.choice("--format", options.format, choices, std::move(format_help));
  command.option("--encoding", "NAME", store(options.encoding), "Convert from this encoding to UTF-8");
  command.option("--field", "NAME", store(options.field),
                 "The JSON field that holds the text (default: text)");
}

}  // namespace

void declare_reading(Command& command, BuildOptions& options) {
  declare_formats_and_files(command, options.input,
                            {"auto", "fasta", "fastq", "text", "bytes", "lines", "jsonl"},
                            "How files divide into records (default: auto, by content)");
  command.flag("--prefix-names", options.input.prefix_names, "Put FILESTEM# before each sequence's name");
  command.choice("--alphabet", options.alphabet, {{"dna", Content::dna}, {"protein", Content::protein}},
                 "What sequences are (default: by their letters)");
}

void declare_text_reading(Command& command, InputOptions& options) {
  declare_formats_and_files(
      command, options, {"auto", "text", "bytes", "lines", "jsonl"},
      "How files divide into records (default: auto, a record a file unless it is named .jsonl)");
}

}  // namespace psidx::cli
