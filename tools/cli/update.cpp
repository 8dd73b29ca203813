#include <fmt/format.h>

#include <algorithm>

#include "building.hpp"
#include "frame/header_option.hpp"
#include "reading_options.hpp"
#include "service/format/table.hpp"

namespace psidx::cli {
namespace {

struct UpdateArguments {
  std::string index;
  std::vector<std::string> inputs;
  std::string output;
  BuildOptions options;
  HeaderOption header;
};

void print_changes(Console& console, std::span<const SourceChange> changes, bool is_dry_run) {
  using enum SourceChange::Kind;
  const Table table(console.json(), {"change", "path"});
  for (const SourceChange& change : changes)
    table.row(console.out()).text(to_string(change.kind)).text(change.path).end();
  console.out().flush();
  const auto count = [&](SourceChange::Kind kind) {
    return std::ranges::count(changes, kind, &SourceChange::kind);
  };
  console.note(changes.empty()
                   ? "no source has changed"
                   : fmt::format("{} added, {} changed, {} removed{}", count(added), count(changed),
                                 count(removed), is_dry_run ? "; nothing was written" : ""));
}

void run_update(UpdateArguments& arguments, Console& console) {
  run_building(console, arguments.options, arguments.output.empty() ? arguments.index : arguments.output,
               [&](BuildOptions options) {
                 options.before_commit = {};  // The rows are the changes.
                 const UpdateSummary summary =
                     update(arguments.index, arguments.inputs, arguments.output, options);
                 arguments.header.print(console, {{"change"}, {"path"}});
                 print_changes(console, summary.changes, options.dry_run);
                 return summary.written;
               });
}

void declare_update(Command& command) {
  auto& arguments = command.make<UpdateArguments>();
  command.operand("INDEX", arguments.index, "The index to update");
  command.operands("INPUT", arguments.inputs,
                   "All its files and folders (default: those that it was built from and has had added)");
  command.option("-o,--output", "OUT", store(arguments.output),
                 "Write a new index, and leave INDEX as it is");
  command.flag("--dry-run", arguments.options.dry_run, "Only list the changes");
  arguments.header.declare(command);
  declare_reading(command, arguments.options);
  declare_building_options(command, arguments.options);
  command.option_named("--force").help =
      "Remove more than half of the sources, or a folder that is missing; replace a read-only file";
  command.describe(
      "INDEX comes to hold what build would now make of its inputs, with new records last. Files are "
      "compared by "
      "their bytes, and only those that are new or changed are sorted. If none is, nothing is written. "
      "Columns: change (added, changed or removed), path.");
  command.example("psidx update src.psidx", "Follow a checkout");
  command.example("psidx update isolates.psidx assemblies/ --dry-run", "See what would change");
  command.runs([&](Console& console) { run_update(arguments, console); });
}

const Subcommand update_subcommand(Topic::build, "update", "Bring an index up to date with its inputs",
                                   declare_update);

}  // namespace
}  // namespace psidx::cli
