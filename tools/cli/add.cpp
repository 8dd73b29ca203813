#include "building.hpp"
#include "reading_options.hpp"

namespace psidx::cli {
namespace {

struct AddArguments {
  std::string index;
  std::vector<std::string> inputs;
  std::string output;
  BuildOptions options;
};

void declare_add(Command& command) {
  auto& arguments = command.make<AddArguments>();
  command.operand("INDEX", arguments.index, "The index to add to");
  command.operands("INPUT", arguments.inputs, "Files, folders, or - for standard input; compressed or not")
      .required();
  command.option("-o,--output", "OUT", store(arguments.output),
                 "Write a new index, and leave INDEX as it is");
  command.flag("--replace", arguments.options.replace,
               "Put each file that has changed in the place of its source");
  declare_reading(command, arguments.options);
  declare_building_options(command, arguments.options);
  command.describe(
      "The result is the index that one build of all the inputs would give, with the encoder and the "
      "sampling chosen anew unless they are given. "
      "A file that INDEX holds is skipped if it is unchanged, and otherwise needs --replace. "
      "The old inputs are not needed. New inputs are chosen and read as those of INDEX were, unless options "
      "say otherwise. "
      "Without -o, INDEX is replaced at a stroke: running queries go on with the old one, and writers take "
      "turns.");
  command.example("psidx add strains.psidx new.fa", "Add a strain");
  command.example("psidx add src.psidx src/main.c --replace", "Follow a file that has changed");
  command.runs([&](Console& console) {
    run_building(console, arguments.options, arguments.output.empty() ? arguments.index : arguments.output,
                 [&](const BuildOptions& options) {
                   return add(arguments.index, arguments.inputs, arguments.output, options);
                 });
  });
}

const Subcommand add_subcommand(Topic::build, "add", "Add records to an index", declare_add);

}  // namespace
}  // namespace psidx::cli
