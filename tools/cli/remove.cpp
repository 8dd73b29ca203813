#include "building.hpp"
#include "psidx/error.hpp"
#include "psidx/input/line_reader.hpp"

namespace psidx::cli {
namespace {

struct RemoveArguments {
  std::string index;
  RecordChoice records;
  std::vector<std::string> lists;
  std::string output;
  BuildOptions options;
};

void run_remove(RemoveArguments& arguments, Console& console) {
  RecordChoice& records = arguments.records;
  if (records.names.empty() && records.globs.empty() && records.sources.empty() && arguments.lists.empty())
    throw ArgumentError("no record was named; give names, -f FILE, --glob GLOB or --source GLOB");
  for (const std::string& list : arguments.lists) {
    LineReader names(list, LineFormat::plain, {}, console.notices());
    while (const auto name = names.next()) records.names.emplace_back(*name);
  }
  run_building(console, arguments.options, arguments.output.empty() ? arguments.index : arguments.output,
               [&](const BuildOptions& options) {
                 return remove(arguments.index, records, arguments.output, options);
               });
}

void declare_remove(Command& command) {
  auto& arguments = command.make<RemoveArguments>();
  command.operand("INDEX", arguments.index, "The index to remove from");
  command.operands("NAME", arguments.records.names, "Records, as psidx records names them");
  command.option("-f,--file", "FILE", store(arguments.lists),
                 "Read names from FILE, one a line; - is standard input");
  command.option("--glob", "GLOB", store(arguments.records.globs),
                 "Remove the records whose names match, and all the rows of files that match");
  command.option("--source", "GLOB", store(arguments.records.sources),
                 "Remove the sources whose name or path matches; may be repeated");
  command.option("-o,--output", "OUT", store(arguments.output),
                 "Write a new index, and leave INDEX as it is");
  declare_building_options(command, arguments.options);
  command.describe(
      "The result is the index that one build of the remaining records would give. Nothing is sorted again, "
      "and the "
      "inputs are not needed. An unknown name, or a glob that matches nothing, is an error, and nothing is "
      "removed. "
      "Without -o, INDEX is replaced at a stroke, as by add.");
  command.example("psidx remove genome.psidx chrM", "Remove one sequence");
  command.example("psidx remove src.psidx --glob '*.min.js'", "Remove files by their names");
  command.runs([&](Console& console) { run_remove(arguments, console); });
}

const Subcommand remove_subcommand(Topic::build, "remove", "Remove records from an index", declare_remove);

}  // namespace
}  // namespace psidx::cli
