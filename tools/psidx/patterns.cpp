#include "patterns.hpp"

#include "psidx/error.hpp"

namespace psidx::cli {

void Patterns::declare(Command& command, const std::string& noun) {
  noun_ = noun;
  command.operands(noun, typed_, "What to search for; put -- before one that starts with a dash");
  command.option("-f,--file", "FILE", store(files_),
                 "Read them from FILE, one a line, or FASTA or FASTQ for sequences; - is standard input");
  command.flag("--escapes", escapes_, R"(Read \t, \n, \r, \\ and \xNN in them as those bytes)");
  command.option("--encoding", "NAME", store(encoding_), "The encoding of FILE, if it is not UTF-8");
}

void Patterns::for_each_batch(bool sequences, const Console& console, const BatchHandler& take) const {
  for_each_batch(sequences, console, take, [&](PatternReader& reader) {
    while (reader.next()) take(reader.labels(), reader.patterns());
  });
}

void Patterns::for_each_batch(bool sequences, const Console& console, const BatchHandler& take,
                              const std::function<void(PatternReader&)>& take_file) const {
  if (typed_.empty() && files_.empty()) {
    throw ArgumentError("nothing to search for: give a " + noun_ + ", or -f FILE (-f - for standard input)");
  }
  std::vector<std::string> meant;
  for (const std::string& typed : typed_) {
    if (typed.empty()) {
      throw ArgumentError(noun_ + " " + std::to_string(meant.size() + 1) +
                          " is empty, and so would match everywhere");
    }
    meant.push_back(escapes_ ? unescape(typed) : typed);
  }
  if (!typed_.empty()) {
    take(std::vector<std::string_view>(typed_.begin(), typed_.end()),
         std::vector<std::string_view>(meant.begin(), meant.end()));
  }
  for (const std::string& file : files_) {
    PatternReader reader(file, {.sequences = sequences, .escapes = escapes_, .encoding = encoding_},
                         console.notices());
    take_file(reader);
  }
}

}  // namespace psidx::cli
